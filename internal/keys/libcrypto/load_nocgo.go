//go:build !cgo

package libcrypto

import "errors"

func load([]string) (library, error) { return library{}, errors.New("built without cgo") }
