package faults

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"strconv"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/webhook"
)

// tally is what the receivers have seen. Events are numbered, and each lane, one
// user's events for one app, has a run of consecutive numbers.
type tally struct {
	t       *testing.T
	perLane int

	mu                          sync.Mutex
	events                      []sighting
	accepted, refused, repeated int
}

type sighting struct {
	id       string
	sequence int64
	accepted bool
	luck     *rand.Rand
}

func (y *tally) answer(event webhook.Event) int {
	y.mu.Lock()
	defer y.mu.Unlock()
	n, _ := strconv.Atoi(event.Data.Scopes[0])
	seen := &y.events[n]
	if seen.id == "" {
		seen.id, seen.sequence, seen.luck = event.ID, event.Sequence, rand.New(rand.NewPCG(*seed, uint64(n)))
	}
	if seen.id != event.ID || seen.sequence != event.Sequence {
		y.t.Errorf("event %d came as %s with sequence %d, and again as %s with %d", n, seen.id, seen.sequence, event.ID, event.Sequence)
	}
	if n%y.perLane > 0 {
		if before := y.events[n-1]; !before.accepted || before.sequence >= seen.sequence {
			y.t.Errorf("event %d overtook the one before it", n)
		}
	}
	switch {
	case seen.luck.Float64() < 0.3:
		y.refused++
		return http.StatusInternalServerError
	case seen.accepted:
		y.repeated++
	default:
		seen.accepted = true
		y.accepted++
	}
	return http.StatusNoContent
}

func (y *tally) await(count int) {
	rig.Eventually(y.t, fmt.Sprint(count, " webhooks are accepted"), func() bool {
		y.mu.Lock()
		defer y.mu.Unlock()
		return y.accepted >= count
	})
}

// writeLane appends a new user's codes and revocations in turn, with each event's number as its scope.
func writeLane(s *rig.Site, app uuid.UUID, first, count int) error {
	user, session, now := uuid.New(), uuid.New(), time.Now().UTC().Truncate(time.Millisecond)
	write := func(stream domain.Stream, expected eventlog.Revision, event domain.Event) error {
		_, err := s.Node.Journal.Append(s.T.Context(), journal.Write{Stream: stream, Expected: expected, Events: []domain.Event{event}, At: now, Actor: domain.System})
		return err
	}
	err := write(domain.SessionStream(session), eventlog.NoStream, domain.SignedIn{UserID: user, SessionID: session, ExpiresAt: now.Add(time.Hour)})
	for i := 0; i < count && err == nil; i++ {
		if scopes := (domain.Scopes{strconv.Itoa(first + i)}); i%2 == 0 {
			err = write(domain.GrantStream(uuid.New()), eventlog.NoStream, domain.CodeIssued{Parties: domain.Parties{UserID: user, AppID: app},
				SessionID: session, Scopes: scopes, ExpiresAt: now.Add(time.Hour), Counters: domain.Counters{Consent: i / 2}})
		} else {
			err = write(domain.ConsentStream(user, app), eventlog.Revision(i/2-1), domain.ConsentRevoked{UserID: user, AppID: app, Scopes: scopes, Reason: domain.UserRevoked})
		}
	}
	return err
}

func TestWebhooksSurviveFailingReceiversAndKilledNodes(t *testing.T) {
	t.Parallel()
	const writers = 4
	total, perLane, kills := sized(96, 10_000), sized(2, 10), sized(1, 4)
	s := rig.Start(t)
	seen := &tally{t: t, perLane: perLane, events: make([]sighting, total)}
	var apps [writers]uuid.UUID
	for i := range apps {
		receiver := s.Receiver(nil)
		receiver.Answer(seen.answer)
		apps[i] = receiver.ID
	}
	s.Stop()
	s = s.Open(t)
	var nodes [2]*rig.Process
	for i := range nodes {
		_, nodes[i] = s.Serve()
	}

	var writing sync.WaitGroup
	defer writing.Wait()
	for i, app := range apps {
		writing.Go(func() {
			for first := i * perLane; first < total; first += writers * perLane {
				if err := writeLane(s, app, first, perLane); err != nil {
					t.Error(err)
				}
			}
		})
	}
	for kill := range kills {
		seen.await((kill + 1) * total / (kills + 2))
		nodes[kill%2].Signal(syscall.SIGKILL).Wait()
		_, nodes[kill%2] = s.Serve()
	}
	seen.await(total * 99 / 100)
	seen.await(total)

	seen.mu.Lock()
	defer seen.mu.Unlock()
	ids := map[string]bool{}
	for _, event := range seen.events {
		ids[event.id] = true
	}
	rig.Equal(t, "the number of distinct ids", len(ids), total)
	t.Logf("%d events, %d attempts refused, %d kills, %d accepted twice", total, seen.refused, kills, seen.repeated)
}
