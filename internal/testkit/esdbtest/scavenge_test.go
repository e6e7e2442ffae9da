package esdbtest_test

import (
	"errors"
	"io"
	"math"
	"slices"
	"testing"
	"time"

	client "github.com/EventStore/EventStore-Client-Go/v4/esdb"
	"github.com/google/uuid"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/grantlog/grantlog/internal/testkit/esdbtest"
	"github.com/grantlog/grantlog/internal/testkit/logtest/rig"
)

// write appends an event of each type, and returns the position of the last.
func write(t *testing.T, c *client.Client, stream string, types ...string) (last client.Position) {
	t.Helper()
	for _, name := range types {
		written, err := c.AppendToStream(t.Context(), stream, client.AppendToStreamOptions{}, client.EventData{EventType: name})
		rig.Check(t, err)
		last = client.Position{Commit: written.CommitPosition, Prepare: written.PreparePosition}
	}
	return last
}

func tombstone(t *testing.T, c *client.Client, stream string) {
	t.Helper()
	_, err := c.TombstoneStream(t.Context(), stream, client.TombstoneStreamOptions{})
	rig.Check(t, err)
}

func collect(read *client.ReadStream, err error) (events []*client.RecordedEvent, _ error) {
	for err == nil {
		var resolved *client.ResolvedEvent
		if resolved, err = read.Recv(); err == nil {
			events = append(events, resolved.Event)
		}
	}
	if errors.Is(err, io.EOF) {
		return events, nil
	}
	return nil, err
}

func wantTypes(t *testing.T, what string, events []*client.RecordedEvent, stream string, want ...string) {
	t.Helper()
	var got []string
	for _, event := range events {
		if event.StreamID == stream {
			got = append(got, event.EventType)
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("%s: %s has %v, want %v", what, stream, got, want)
	}
}

func readAll(t *testing.T, c *client.Client, from client.AllPosition) []*client.RecordedEvent {
	t.Helper()
	events, err := collect(c.ReadAll(t.Context(), client.ReadAllOptions{From: from}, math.MaxInt32))
	rig.Check(t, err)
	return events
}

func TestARestartForgetsATombstoneOnAStreamThatWasNeverWritten(t *testing.T) {
	double := esdbtest.Start(t, esdbtest.Options{})
	c := connect(t, double.URL())
	write(t, c, "written", "A")
	tombstone(t, c, "written")
	tombstone(t, c, "unwritten")
	if err := firstRead(t, c, "unwritten"); !hasCode(err, client.ErrorCodeStreamDeleted) {
		t.Errorf("before the restart: got error %v", err)
	}
	double.Restart()
	c = connect(t, double.URL())
	if err := firstRead(t, c, "written"); !hasCode(err, client.ErrorCodeStreamDeleted) {
		t.Errorf("a stream that was written: got error %v", err)
	}
	if err := firstRead(t, c, "unwritten"); !hasCode(err, client.ErrorCodeResourceNotFound) {
		t.Errorf("a stream that was not: got error %v", err)
	}
	rig.Check(t, create(t, c, "unwritten", uuid.New()))
}

func TestHiddenEventsStayInAllUntilAScavenge(t *testing.T) {
	for name, test := range map[string]struct {
		set            func(*client.StreamMetadata)
		readable, left []string
	}{
		"$tb inside the stream": {func(m *client.StreamMetadata) { m.SetTruncateBefore(1) }, []string{"B", "C"}, []string{"B", "C"}},
		"$tb past the end":      {func(m *client.StreamMetadata) { m.SetTruncateBefore(9) }, nil, []string{"C"}},
		"$maxCount":             {func(m *client.StreamMetadata) { m.SetMaxCount(2) }, []string{"B", "C"}, []string{"B", "C"}},
		"$maxAge":               {func(m *client.StreamMetadata) { m.SetMaxAge(time.Minute) }, nil, []string{"C"}},
	} {
		t.Run(name, func(t *testing.T) {
			var clock rig.Clock
			double := esdbtest.Start(t, esdbtest.Options{Now: clock.Now})
			c := connect(t, double.URL())
			write(t, c, "a", "A", "B", "C")
			var metadata client.StreamMetadata
			test.set(&metadata)
			_, err := c.SetStreamMetadata(t.Context(), "a", client.AppendToStreamOptions{}, metadata)
			rig.Check(t, err)
			_, err = c.GetStreamMetadata(t.Context(), "a", client.ReadStreamOptions{Direction: client.Backwards, From: client.End{}})
			rig.Check(t, err)
			clock.Advance(time.Hour)

			byName, err := collect(c.ReadStream(t.Context(), "a", client.ReadStreamOptions{}, 9))
			rig.Check(t, err)
			wantTypes(t, "by name", byName, "a", test.readable...)
			if err := create(t, c, "a", uuid.New()); !hasCode(err, client.ErrorCodeWrongExpectedVersion) {
				t.Errorf("begin the stream again: got error %v", err)
			}
			wantTypes(t, "before the scavenge", readAll(t, c, client.Start{}), "a", "A", "B", "C")
			double.Scavenge()
			wantTypes(t, "after it", readAll(t, c, client.Start{}), "a", test.left...)
			wantTypes(t, "after it", readAll(t, c, client.Start{}), "$$a", "$metadata")
		})
	}
}

func TestASoftDeletedStreamKeepsItsLastEventAndBeginsAgain(t *testing.T) {
	double := esdbtest.Start(t, esdbtest.Options{})
	c := connect(t, double.URL())
	write(t, c, "a", "A", "B")
	if _, err := c.DeleteStream(t.Context(), "a", client.DeleteStreamOptions{ExpectedRevision: client.Revision(0)}); status.Code(err) != codes.FailedPrecondition {
		t.Errorf("delete at the wrong revision: got error %v", err)
	}
	_, err := c.DeleteStream(t.Context(), "a", client.DeleteStreamOptions{})
	rig.Check(t, err)
	if err := firstRead(t, c, "a"); !hasCode(err, client.ErrorCodeResourceNotFound) {
		t.Errorf("read it: got error %v", err)
	}
	double.Scavenge()
	wantTypes(t, "after a scavenge", readAll(t, c, client.Start{}), "a", "B")

	rig.Check(t, create(t, c, "a", uuid.New()))
	if events, err := collect(c.ReadStream(t.Context(), "a", client.ReadStreamOptions{}, 9)); len(events) != 1 || events[0].EventNumber != 2 {
		t.Errorf("written again, it has %v with error %v, want only event 2", events, err)
	}
}

func TestPositionsSurviveAScavengeAndThenJump(t *testing.T) {
	double := esdbtest.Start(t, esdbtest.Options{})
	c := connect(t, double.URL())
	gone, survivor := write(t, c, "key", "A"), write(t, c, "a", "B")
	tombstone(t, c, "key")
	inside := client.Position{Commit: gone.Commit + 1, Prepare: gone.Prepare + 1}
	if _, err := collect(c.ReadAll(t.Context(), client.ReadAllOptions{From: inside}, 1)); err == nil {
		t.Error("before the scavenge, a position inside a record is accepted")
	}
	double.Scavenge()

	wantTypes(t, "after the scavenge", readAll(t, c, client.Start{}), "key", "$streamDeleted")
	for _, from := range []client.Position{gone, inside} {
		if next := readAll(t, c, from)[0]; next.Position != survivor {
			t.Errorf("a read from %v goes on at %v, want %v", from, next.Position, survivor)
		}
	}
	subscription, err := c.SubscribeToAll(t.Context(), client.SubscribeToAllOptions{From: client.Position{Commit: 97, Prepare: 97}})
	rig.Check(t, err)
	if next := subscription.Recv().EventAppeared; next == nil || next.Event.Position != survivor {
		t.Errorf("a subscription begins with %v, want %v", next, survivor)
	}
	if later := write(t, c, "a", "C"); later.Commit < 256<<20 {
		t.Errorf("the next position is %d", later.Commit)
	}
	past := client.Position{Commit: 1 << 40, Prepare: 1 << 40}
	if _, err := collect(c.ReadAll(t.Context(), client.ReadAllOptions{From: past, Direction: client.Backwards}, 1)); err == nil {
		t.Error("a backward read from past the end is accepted")
	}
}

func TestANodeReusesARoundThatItHasNotRun(t *testing.T) {
	double := esdbtest.Start(t, esdbtest.Options{Nodes: 2})
	c, first, second := connect(t, double.URL()), double.Nodes[0], double.Nodes[1]
	write(t, c, "key", "Key")
	first.Scavenge()
	tombstone(t, c, "key")
	second.Scavenge()
	if !slices.Contains(second.Stored("key"), "Key") {
		t.Error("a round that began before the erasure removed the key")
	}
	second.Scavenge()
	if slices.Contains(second.Stored("key"), "Key") || !slices.Contains(first.Stored("key"), "Key") {
		t.Errorf("after a new round on the second node, it has %v and the first %v", second.Stored("key"), first.Stored("key"))
	}
}

func TestARestoreBringsBackWhatWasScavengedSince(t *testing.T) {
	double := esdbtest.Start(t, esdbtest.Options{})
	c := connect(t, double.URL())
	write(t, c, "key", "Key")
	restore := double.Backup()
	tombstone(t, c, "key")
	double.Scavenge()
	restore()
	wantTypes(t, "after the restore", readAll(t, connect(t, double.URL()), client.Start{}), "key", "Key")
}
