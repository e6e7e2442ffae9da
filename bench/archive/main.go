// Command archive measures a steady population on the embedded log after one window of
// history and after ten, and then `grantlog log archive` and a search of the archive.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/grantlog/grantlog/bench/internal/stage"
	"github.com/grantlog/grantlog/cli/settings"
	"github.com/grantlog/grantlog/internal/archive"
)

var (
	eventsPerWindow = flag.Int("events", 500_000, "the events in one window")
	users           = flag.Int("users", 10_000, "the population")
	windows         = flag.Int("windows", 10, "how many windows of history to write")
	steps           = flag.Int("steps", 15, "how often in a window to archive, prune and vacuum")
)

const window = 90 * 24 * time.Hour

func main() {
	flag.Parse()
	stage.Main(func(ctx context.Context, program string) error {
		folder, err := os.MkdirTemp("", "grantlog-bench-archive-")
		if err != nil {
			return err
		}
		defer os.RemoveAll(folder)
		return stage.With(ctx, program, func(s *stage.Stage) error {
			s.Values[settings.ArchiveURL.Name] = archive.Folder(folder).String()
			return measure(ctx, &site{Stage: s})
		})
	})
}

// footprint is what history costs an operator.
type footprint struct {
	bytes   int64
	rebuild time.Duration
}

func measure(ctx context.Context, s *site) error {
	defer s.close()
	var first footprint
	cast, err := s.fill(ctx, func() (err error) {
		first, err = s.footprint(ctx)
		return err
	})
	if err != nil {
		return err
	}
	last, err := s.footprint(ctx)
	if err != nil {
		return err
	}
	fmt.Printf("after one window: Postgres holds %d MB, and a rebuild takes %.1f s\n", first.bytes/1e6, first.rebuild.Seconds())
	fmt.Printf("after %d: %d MB (%.2f times), and %.1f s (%.2f times)\n", *windows,
		last.bytes/1e6, float64(last.bytes)/float64(first.bytes), last.rebuild.Seconds(), float64(last.rebuild)/float64(first.rebuild))

	before, err := s.node.Archiver.Status(ctx)
	if err != nil {
		return err
	}
	archiving, err := s.Run(ctx, "log", "archive", "--older-than", "0s")
	if err != nil {
		return err
	}
	after, err := s.node.Archiver.Status(ctx)
	if err != nil {
		return err
	}
	events := after.ArchivedEvents - before.ArchivedEvents
	fmt.Printf("archiving the last %d events: %.0f a second, with %.1f s of CPU and %d MiB\n", events, float64(events)/archiving.Wall.Seconds(), archiving.CPU.Seconds(), archiving.PeakMiB)
	fmt.Printf("the archive: %d events in %d files, %d bytes an event\n", after.ArchivedEvents, after.ArchiveFiles, after.ArchiveBytes/after.ArchivedEvents)

	timeline, err := median(5, func(i int) (stage.Cost, error) {
		return s.Run(ctx, "audit", "replay", "--user", cast.Users[i*len(cast.Users)/5].String())
	})
	fmt.Printf("one user's timeline: %.2f s\n", timeline.Seconds())
	return err
}

func median(runs int, run func(i int) (stage.Cost, error)) (time.Duration, error) {
	took := make([]time.Duration, runs)
	for i := range took {
		cost, err := run(i)
		if err != nil {
			return 0, err
		}
		took[i] = cost.Wall
	}
	slices.Sort(took)
	return took[runs/2], nil
}
