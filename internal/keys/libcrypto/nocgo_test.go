//go:build !cgo

package libcrypto

const expectedName = "Go (built without cgo)"
