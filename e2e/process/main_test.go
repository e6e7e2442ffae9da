// Package process_test runs grantlog as an operator does: as real processes.
package process_test

import (
	"testing"

	"github.com/grantlog/grantlog/e2e/rig"
)

func TestMain(m *testing.M) { rig.Main(m) }
