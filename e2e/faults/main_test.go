// Package faults runs real nodes through crashes and outages. `make test` runs
// it small, and `make faults` at full size.
package faults

import (
	"flag"
	"testing"

	"github.com/grantlog/grantlog/e2e/rig"
)

var (
	full = flag.Bool("full", false, "run at full size")
	seed = flag.Uint64("seed", 1, "chooses the faults and their order")
)

func TestMain(m *testing.M) { rig.Main(m) }

func sized[T any](small, large T) T {
	if *full {
		return large
	}
	return small
}
