//go:build interop

// Package interop_test runs other people's unmodified programs against a real server.
package interop_test

import (
	"testing"

	"github.com/grantlog/grantlog/e2e/rig"
)

func TestMain(m *testing.M) { rig.Main(m) }
