//go:build cgo

package libcrypto

// Postgres, which the other tests need, brings OpenSSL with it.
const expectedName = "OpenSSL "
