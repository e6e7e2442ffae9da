// Command audit measures the audit trail on a long log: the commands that read
// all of it, and the questions that a server answers through the read model.
package main

import (
	"context"
	"crypto/rand"
	"flag"
	"fmt"
	"log"
	"maps"
	"time"

	"github.com/grantlog/grantlog/audit/seal"
	"github.com/grantlog/grantlog/bench/internal/history"
	"github.com/grantlog/grantlog/bench/internal/stage"
	"github.com/grantlog/grantlog/cli/settings"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/database"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/eventlog/esdb"
	"github.com/grantlog/grantlog/internal/eventlog/postgres"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/keys"
	"github.com/grantlog/grantlog/node"
)

var (
	events     = flag.Int("events", 1_000_000, "the length of the log")
	questions  = flag.Int("questions", 100, "how often to ask a server each question; 0 leaves the server out")
	eventStore = flag.String("eventstore", "", "an EventStoreDB of your own to fill, in place of the embedded log. The events stay there")
)

func main() {
	if flag.Parse(); *events < 1000 {
		log.Fatal("-events must be at least 1000")
	}
	stage.Main(func(ctx context.Context, program string) error {
		return stage.With(ctx, program, func(s *stage.Stage) error {
			if *eventStore != "" {
				s.Values[settings.EventStoreURL.Name], s.Values[settings.StreamPrefix.Name] = *eventStore, "bench"+rand.Text()+"."
			}
			cast, err := fill(ctx, s.Values)
			if err == nil {
				err = measureCommands(ctx, s, cast)
			}
			if err == nil && *questions > 0 {
				err = measureQuestions(ctx, s, cast)
			}
			return err
		})
	})
}

// fill writes the history, with a seal after every round.
func fill(ctx context.Context, values settings.Values) (cast history.Cast, err error) {
	options := history.Options{Events: *events}
	if options.Master, err = keys.ParseMasterKey(values.Get(settings.MasterKey)); err != nil {
		return cast, err
	}
	pool, err := database.Open(ctx, values.Get(settings.DatabaseURL))
	if err != nil {
		return cast, err
	}
	defer pool.Close()
	var store eventlog.Log
	if *eventStore == "" {
		options.Embedded = pool
		store, err = postgres.Open(ctx, pool)
	} else {
		store, err = esdb.Open(*eventStore, values.Get(settings.StreamPrefix))
	}
	if err != nil {
		return cast, err
	}
	defer store.Close()
	j, err := journal.Open(ctx, store, options.Master, time.Now().UTC().Add(-history.Span).Truncate(time.Millisecond))
	if err != nil {
		return cast, err
	}
	const eventsPerSeal = 1000
	var sealed int
	options.AfterRound = func(written int, now time.Time) (err error) {
		if written-sealed >= eventsPerSeal {
			sealed = written
			_, err = seal.NewSealer(store, j, func() time.Time { return now }).Seal(ctx, domain.System, nil)
		}
		return err
	}
	if cast, err = history.Fill(ctx, store, options); err == nil {
		fmt.Printf("%d events of %d users and %d apps\n\n", cast.Events, len(cast.Users), len(cast.Apps))
		_, err = pool.Exec(ctx, "VACUUM ANALYZE") // Or autovacuum would do so during a measurement.
	}
	return cast, err
}

func measureCommands(ctx context.Context, s *stage.Stage, cast history.Cast) error {
	address, err := s.Values.LogAddress()
	if err != nil {
		return err
	}
	const row = "%-46s %12v %10v %10v %10v\n"
	fmt.Printf(row, "", "events/s", "wall", "own CPU", "peak MiB")
	show := func(name string, c stage.Cost) {
		fmt.Printf(row, name, int(float64(cast.Events)/c.Wall.Seconds()), c.Wall.Round(time.Millisecond), c.CPU.Round(time.Millisecond), c.PeakMiB)
	}
	began := time.Now()
	if err := node.ReadLog(ctx, address, func(store eventlog.Log) error { return readAll(ctx, store) }); err != nil {
		return err
	}
	fmt.Printf(row, "the store's own read speed", int(float64(cast.Events)/time.Since(began).Seconds()), time.Since(began).Round(time.Millisecond), "", "")

	keyless := *s
	keyless.Values = maps.Clone(s.Values)
	delete(keyless.Values, settings.MasterKey.Name)
	for _, c := range []struct {
		name string
		on   *stage.Stage
		args []string
	}{
		{"audit verify", &keyless, []string{"audit", "verify"}},
		{"audit replay --json, with no key", &keyless, []string{"audit", "replay", "--json"}},
		{"audit replay, with personal fields", s, []string{"audit", "replay"}},
		{"audit replay --json, with personal fields", s, []string{"audit", "replay", "--json"}},
		{"audit replay --format ocsf, likewise", s, []string{"audit", "replay", "--format", "ocsf"}},
		{"audit replay --user", s, []string{"audit", "replay", "--user", cast.Users[0].String()}},
		{"audit access --app, the busiest", s, []string{"audit", "access", "--app", cast.Apps[0].String()}},
		{"audit findings", s, []string{"audit", "findings"}},
		{"log export", &keyless, []string{"log", "export"}},
	} {
		cost, err := c.on.Run(ctx, c.args...)
		if err != nil {
			return fmt.Errorf("%s: %w", c.name, err)
		}
		show(c.name, cost)
	}
	return nil
}

func readAll(ctx context.Context, store eventlog.Log) error {
	head, err := store.Head(ctx)
	for _, err = range eventlog.Pages(ctx, store, 0, head, nil) {
		if err != nil {
			break
		}
	}
	return err
}
