// Package operate tests what an operator does to a running installation.
package operate

import (
	"testing"

	"github.com/grantlog/grantlog/e2e/rig"
)

func TestMain(m *testing.M) { rig.Main(m) }
