package esdb_test

import (
	"slices"
	"testing"

	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/testkit/esdbtest"
	"github.com/grantlog/grantlog/internal/testkit/logtest"
)

func TestAnErasureOutlastsAScavengeAndARestart(t *testing.T) {
	t.Parallel()
	const written, unwritten = eventlog.ErasablePrefix + "written", eventlog.ErasablePrefix + "unwritten"
	double, log := start(t, esdbtest.Options{})
	logtest.Append(t, log, written, eventlog.NoStream, 1)
	before := logtest.Append(t, log, "grant-a", eventlog.NoStream, 1)
	for _, stream := range []string{written, unwritten} {
		logtest.WantError(t, "erase "+stream, log.Erase(t.Context(), stream), nil)
	}
	double.Scavenge()
	double.Restart()

	for _, stream := range []string{written, unwritten} {
		_, err := log.ReadStream(t.Context(), stream, eventlog.NoStream)
		logtest.WantError(t, "read "+stream, err, eventlog.ErrErased)
		if left := double.Nodes[0].Stored(testPrefix + stream); !slices.Equal(left, []string{"$streamDeleted"}) {
			t.Errorf("the disk still has %v of %s", left, stream)
		}
	}
	logtest.WantHead(t, log, before[0].Position)
	after := logtest.Append(t, log, "grant-b", eventlog.NoStream, 1)
	logtest.WantRecords(t, logtest.ReadAll(t, log, 10), slices.Concat(before, after))
	logtest.WantRecords(t, logtest.Receive(t, logtest.Subscribe(t, log, before[0].Checkpoint()), 1), after)
}

func TestAnInterruptedErasureReadsAsErasedAndCanBeRepeated(t *testing.T) {
	t.Parallel()
	const stream = eventlog.ErasablePrefix + "a"
	double, log := start(t, esdbtest.Options{})
	double.Inject(esdbtest.CommitTimeout, esdbtest.CommitTimeout, esdbtest.CommitTimeout)
	logtest.WantError(t, "erase during trouble", log.Erase(t.Context(), stream), eventlog.ErrUnavailable)
	_, err := log.ReadStream(t.Context(), stream, eventlog.NoStream)
	logtest.WantError(t, "read it", err, eventlog.ErrErased)

	logtest.WantError(t, "erase again", log.Erase(t.Context(), stream), nil)
	double.Restart()
	_, err = log.Append(t.Context(), stream, 0, logtest.Events(1)...)
	logtest.WantError(t, "append to it", err, eventlog.ErrErased)
}
