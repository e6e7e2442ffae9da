// Package logtest is the contract suite that every eventlog.Log must pass.
//
// It assumes nothing about positions beyond their order, and nothing about who
// else uses the server, so it also holds on a real, shared EventStoreDB.
package logtest

import (
	"testing"

	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/testkit/relay"
)

// Store is one log, empty at first, that a test opens as often as it needs
// nodes. What it opens is closed when the test ends.
type Store interface {
	Open(t *testing.T) eventlog.Log
	// OpenRelayed opens the log through a relay of its own.
	OpenRelayed(t *testing.T) (eventlog.Log, *relay.Relay)
	// SlowDownCommits makes commits take long, and some longer than others.
	SlowDownCommits(t *testing.T)
}

// Run holds a log to the contract, with a new store for each promise.
func Run(t *testing.T, newStore func(t *testing.T) Store) {
	promises := []struct {
		name string
		test func(*testing.T, Store)
	}{
		{"a frozen server is an outage", frozenServerIsAnOutage},
		{"a new log is empty", newLogIsEmpty},
		{"its size rises with appends", sizeRisesWithAppends},
		{"trying a write stores nothing", tryingAWriteStoresNothing},
		{"appends are numbered and ordered", appendsAreNumberedAndOrdered},
		{"a wrong revision conflicts", wrongRevisionConflicts},
		{"racing appends have one winner", racingAppendsHaveOneWinner},
		{"a repeated append writes nothing", repeatedAppendWritesNothing},
		{"bytes come back exactly", bytesComeBackExactly},
		{"bad arguments are refused", badArgumentsAreRefused},
		{"long streams are read whole", longStreamsAreReadWhole},
		{"every node reads acknowledged appends", everyNodeReadsAcknowledgedAppends},
		{"erasing is final", erasingIsFinal},
		{"removing takes the start of a stream, or all of it", removingTakesTheStartOrAll},
		{"an append that races with a removal is kept or conflicts", appendsRaceWithRemoval},
		{"an import may begin a stream at any revision", importBeginsAtAnyRevision},
		{"skipping counts what ReadAll gives", skippingCountsWhatReadAllGives},
		{"erasable streams are read only by name", erasableStreamsAreReadOnlyByName},
		{"a subscription reads history then follows", subscriptionReadsHistoryThenFollows},
		{"a subscription resumes at any checkpoint", subscriptionResumesAtAnyCheckpoint},
		{"its own checkpoints are verified", ownCheckpointsAreVerified},
		{"a foreign checkpoint is lost", foreignCheckpointIsLost},
		{"32 slow writers skip no subscriber", slowWritersSkipNoSubscriber},
		{"an ended context stops every call", endedContextStopsEveryCall},
		{"a context ends calls to a frozen server", contextEndsCallsToFrozenServer},
		{"the log recovers from outages", logRecoversFromOutages},
		{"appends of unknown outcome are stored once", appendsOfUnknownOutcomeAreStoredOnce},
		{"closing fails calls in flight", closingFailsCallsInFlight},
	}
	for _, promise := range promises {
		t.Run(promise.name, func(t *testing.T) {
			t.Parallel()
			promise.test(t, newStore(t))
		})
	}
}
