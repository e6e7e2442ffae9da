// Package release says which release of Grantlog this is.
package release

// Version is a constant, so that it is the same however the binary was built.
// scripts/dist reads this line, and CHANGELOG.md has a section for each value.
const Version = "0.2.0"
