package scratch_test

import (
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/grantlog/grantlog/internal/scratch"
	"github.com/grantlog/grantlog/internal/testkit/logtest/rig"
	"github.com/grantlog/grantlog/internal/testkit/pgtest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func TestScratch(t *testing.T) {
	ctx, pool, clock := t.Context(), rig.Database(t), &rig.Clock{}
	store, err := scratch.Open(ctx, pool, clock.Now)
	rig.Check(t, err)
	wantNote := func(t *testing.T, key, want string) {
		t.Helper()
		var got string
		if found, err := store.Get(ctx, key, &got); err != nil || got != want || found != (want != "") {
			t.Errorf("note %s is %q with error %v, want %q", key, got, err, want)
		}
	}

	t.Run("a note lasts for its lifetime", func(t *testing.T) {
		rig.Check(t, store.Put(ctx, "note", "first", time.Second))
		rig.Check(t, store.Put(ctx, "note", "second\x00", time.Minute))
		clock.Advance(time.Minute - time.Millisecond)
		wantNote(t, "note", "second\x00")
		clock.Advance(time.Millisecond)
		wantNote(t, "note", "")
	})

	t.Run("one of many racers takes a note", func(t *testing.T) {
		rig.Check(t, store.Put(ctx, "prize", 1, time.Minute))
		var winners atomic.Int64
		race(t, func(int) error {
			found, err := store.Take(ctx, "prize", new(int))
			if found {
				winners.Add(1)
			}
			return err
		})
		if winners.Load() != 1 {
			t.Errorf("%d took it", winners.Load())
		}
	})

	t.Run("one of many racers swaps a note", func(t *testing.T) {
		for _, step := range [][2]string{{"", "first"}, {"first", "second"}} {
			var winners atomic.Int64
			race(t, func(int) error {
				put, err := store.Swap(ctx, "swapped", step[0], step[1], time.Minute)
				if put {
					winners.Add(1)
				}
				return err
			})
			if wantNote(t, "swapped", step[1]); winners.Load() != 1 {
				t.Errorf("%d put %q", winners.Load(), step[1])
			}
		}
	})

	t.Run("counters miss no rise, and start again with each window", func(t *testing.T) {
		want := func(n int, resetsIn time.Duration) {
			t.Helper()
			counts, err := store.Counts(ctx, "a", "b")
			if err != nil || counts["a"].N != n || n > 0 && !counts["a"].Resets.Equal(clock.Now().Add(resetsIn)) {
				t.Errorf("the counts are %v with error %v, want %d for %s more", counts, err, n, resetsIn)
			}
		}
		add := func(i int) error {
			_, err := store.Add(ctx, time.Minute, [][]string{{"a", "b"}, {"b", "a"}}[i%2]...)
			return err
		}
		race(t, add)
		clock.Advance(40 * time.Second)
		rig.Check(t, add(0))
		want(racers+1, 20*time.Second)
		clock.Advance(20 * time.Second)
		want(0, 0)
		rig.Check(t, add(0))
		want(1, time.Minute)
		rig.Check(t, store.Reset(ctx, "a"))
		want(0, 0)
	})

	t.Run("a trail keeps its newest items, and an expired one none", func(t *testing.T) {
		push := func(item int, want ...int) {
			t.Helper()
			rig.Check(t, store.Push(ctx, "trail", item, 2, time.Minute))
			if got, err := scratch.Trail[int](ctx, store, "trail"); err != nil || !slices.Equal(got, want) {
				t.Errorf("the trail is %v with error %v, want %v", got, err, want)
			}
		}
		push(1, 1)
		push(2, 2, 1)
		push(3, 3, 2)
		clock.Advance(time.Minute)
		push(4, 4)
	})

	t.Run("pruning deletes only what has expired", func(t *testing.T) {
		rig.Check(t, store.Put(ctx, "lasting", "here", 2*time.Hour))
		clock.Advance(time.Hour)
		rig.Check(t, store.Prune(ctx))
		var rows int
		rig.Check(t, pool.QueryRow(ctx, `SELECT count(*) FROM (SELECT key FROM grantlog_scratch.notes
			UNION ALL SELECT key FROM grantlog_scratch.counters UNION ALL SELECT key FROM grantlog_scratch.trails) every`).Scan(&rows))
		if wantNote(t, "lasting", "here"); rows != 1 {
			t.Errorf("%d rows are left", rows)
		}
	})

	t.Run("the tables come back when the database is emptied", func(t *testing.T) {
		_, err := pool.Exec(ctx, `DROP SCHEMA grantlog_scratch CASCADE`)
		rig.Check(t, err)
		race(t, func(int) error { return store.Put(ctx, "note", "again", time.Minute) })
		wantNote(t, "note", "again")
	})
}

const racers = 8

func race(t *testing.T, call func(i int) error) {
	var calls sync.WaitGroup
	for i := range racers {
		calls.Go(func() {
			if err := call(i); err != nil {
				t.Error(err)
			}
		})
	}
	calls.Wait()
}
