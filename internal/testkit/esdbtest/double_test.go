package esdbtest_test

import (
	"errors"
	"testing"
	"time"

	client "github.com/EventStore/EventStore-Client-Go/v4/esdb"
	"github.com/google/uuid"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/grantlog/grantlog/internal/testkit/esdbtest"
)

// These tests use the bare client, to show that the troubles which the adapter's
// tests never see are really there.

func connect(t *testing.T, url string) *client.Client {
	t.Helper()
	config, err := client.ParseConnectionString(url + "&maxDiscoverAttempts=1&discoveryInterval=0")
	if err != nil {
		t.Fatal(err)
	}
	config.Logger = client.NoopLogging()
	c, err := client.NewClient(config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = c.Close() })
	return c
}

func create(t *testing.T, c *client.Client, stream string, ids ...uuid.UUID) error {
	events := make([]client.EventData, len(ids))
	for i, id := range ids {
		events[i] = client.EventData{EventID: id, EventType: "Tested"}
	}
	_, err := c.AppendToStream(t.Context(), stream, client.AppendToStreamOptions{ExpectedRevision: client.NoStream{}}, events...)
	return err
}

func firstRead(t *testing.T, c *client.Client, stream string) error {
	read, err := c.ReadStream(t.Context(), stream, client.ReadStreamOptions{RequiresLeader: true}, 1)
	if err != nil {
		return err
	}
	defer read.Close()
	_, err = read.Recv()
	return err
}

func hasCode(err error, code client.ErrorCode) bool {
	known, ok := errors.AsType[*client.Error](err)
	return ok && known.Code() == code
}

func TestAConflictComesBeforeTheWinnerIsReadable(t *testing.T) {
	double := esdbtest.Start(t, esdbtest.Options{})
	double.SlowDownCommits(100 * time.Millisecond)
	c := connect(t, double.URL())
	for range 50 {
		stream, results := uuid.NewString(), make(chan error)
		for range 2 {
			go func() { results <- create(t, c, stream, uuid.New()) }()
		}
		missed := hasCode(<-results, client.ErrorCodeWrongExpectedVersion) &&
			hasCode(firstRead(t, c, stream), client.ErrorCodeResourceNotFound)
		if err := <-results; err != nil && !hasCode(err, client.ErrorCodeWrongExpectedVersion) {
			t.Fatal(err)
		}
		if missed {
			return
		}
	}
	t.Error("every loser could read the winner at once")
}

func TestAFollowerMissesTheCallersOwnWrite(t *testing.T) {
	double := esdbtest.Start(t, esdbtest.Options{Nodes: 2})
	c := connect(t, double.URLFor(nil, double.Nodes[1]))
	if err := create(t, c, "a", uuid.New()); err != nil {
		t.Fatal(err)
	}
	if err := firstRead(t, c, "a"); !hasCode(err, client.ErrorCodeResourceNotFound) {
		t.Errorf("got error %v, want a stream that is not found", err)
	}
}

func TestTheBareClientDiesOfAnOutage(t *testing.T) {
	double := esdbtest.Start(t, esdbtest.Options{})
	c := connect(t, double.URL())
	double.Nodes[0].Cut()
	if err := create(t, c, "a", uuid.New()); !hasCode(err, client.ErrorUnavailable) {
		t.Errorf("during the outage: got error %v", err)
	}
	double.Nodes[0].Restore()
	if err := create(t, c, "a", uuid.New()); !hasCode(err, client.ErrorCodeConnectionClosed) {
		t.Errorf("after the outage: got error %v", err)
	}
}

func TestABurstDropsALiveSubscription(t *testing.T) {
	c := connect(t, esdbtest.Start(t, esdbtest.Options{}).URL())
	subscription, err := c.SubscribeToAll(t.Context(), client.SubscribeToAllOptions{})
	if err != nil {
		t.Fatal(err)
	}
	if err := create(t, c, "a", make([]uuid.UUID, 40)...); err != nil {
		t.Fatal(err)
	}
	for received := 0; received < 40; {
		message := subscription.Recv()
		if message.EventAppeared != nil {
			received++
		}
		if dropped := message.SubscriptionDropped; dropped != nil {
			if status.Code(dropped.Error) != codes.Aborted {
				t.Errorf("dropped with %v", dropped.Error)
			}
			return
		}
	}
	t.Error("the subscription survived")
}

func TestANewStoreHoldsSystemEvents(t *testing.T) {
	c := connect(t, esdbtest.Start(t, esdbtest.Options{}).URL())
	read, err := c.ReadAll(t.Context(), client.ReadAllOptions{}, 1)
	if err != nil {
		t.Fatal(err)
	}
	defer read.Close()
	first, err := read.Recv()
	if err != nil || first.Event.EventType != "$metadata" {
		t.Errorf("got %v and error %v", first, err)
	}
}
