// Command growth makes one thing ten times as large, and measures what commands and jobs cost before and after.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/grantlog/grantlog/bench/internal/stage"
)

var (
	size   = flag.Int("size", 1000, "the smaller size of each dimension")
	rounds = flag.Int("rounds", 7, "how often each cost is measured")
	span   = flag.Duration("span", 400*time.Millisecond, "how long a command or job is repeated in a round")
	only   = flag.String("only", "", "measure only the dimensions whose name has this text")
)

// The targets.
const (
	commandGrowth = 1.5
	jobGrowth     = 12
	peakMiB       = 200
)

func main() {
	flag.Parse()
	stage.Main(func(ctx context.Context, program string) error {
		for _, d := range dimensions {
			if strings.Contains(d.name, *only) {
				if err := compare(ctx, program, d); err != nil {
					return fmt.Errorf("%s: %w", d.name, err)
				}
			}
		}
		return nil
	})
}

// compare runs both sizes at once and takes turns between them, so that a slow spell of the machine hits both.
func compare(ctx context.Context, program string, d dimension) (err error) {
	var scenes [2]*scene
	for i, n := range []int{*size, 10 * *size} {
		if scenes[i], err = newScene(ctx, program); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, scenes[i].close()) }()
		scenes[i].size = n
		if err := d.grow(scenes[i], ctx); err != nil {
			return err
		}
	}
	fmt.Printf("\n%-44s %9d %9d %7s\n", d.name+", CPU ms", scenes[0].size, scenes[1].size, "ratio")
	for i, p := range slices.Concat(d.jobs, commands) {
		target := commandGrowth
		if i < len(d.jobs) {
			target = jobGrowth
		}
		small, large, ratio, err := measure(ctx, scenes, p)
		if err != nil {
			return fmt.Errorf("%s: %w", p.name, err)
		}
		fmt.Printf("  %-42s %9.2f %9.2f %7.2f%s\n", p.name, small, large, ratio, verdict(ratio, target))
	}
	peak := scenes[1].PeakMiB()
	fmt.Printf("  %-42s %9.0f %9.0f %7s%s\n", "the node's peak memory, MiB", scenes[0].PeakMiB(), peak, "", verdict(peak, peakMiB))
	return nil
}

func verdict(value, target float64) string {
	if value > target {
		return fmt.Sprintf("  MISSES %v", target)
	}
	return ""
}

// measure returns medians over the rounds.
func measure(ctx context.Context, scenes [2]*scene, p probe) (small, large, ratio float64, err error) {
	var costs [2][]float64
	var ratios []float64
	for _, s := range scenes {
		if err := errors.Join(s.Settle(ctx), s.Vacuum(ctx)); err != nil {
			return 0, 0, 0, err
		}
	}
	for round := range *rounds {
		for i, s := range scenes {
			cost, err := s.cost(ctx, p)
			if err != nil {
				return 0, 0, 0, err
			}
			costs[i] = append(costs[i], cost)
		}
		ratios = append(ratios, costs[1][round]/costs[0][round])
	}
	return median(costs[0]), median(costs[1]), median(ratios), nil
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
