// Package history fills a log with the events of a busy site, quickly. They are
// real events, sealed and consistent, so that a server can start on the result.
package history

import (
	"context"
	"crypto/rand"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgxpool"
	"golang.org/x/sync/errgroup"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/keys"
)

const (
	// Span is the time that a history covers. It ends now.
	Span = 60 * 24 * time.Hour

	eventsPerUser = 50
	appCount      = 40
	// roundSize is how many users act at once.
	roundSize = 128
)

// Options says what to make.
type Options struct {
	// Events is the least number to write. One last round may add a few hundred.
	Events int
	Master keys.MasterKey
	// Embedded, if set, is the database of the embedded log, which is then
	// filled by COPY. Nothing else may write to the log meanwhile.
	Embedded *pgxpool.Pool
	// Steady, if set, replaces the usual span and population.
	Steady *Steady
	// AfterRound, if set, runs whenever all events so far are in the log.
	AfterRound func(events int, now time.Time) error
}

// Steady is a population that stays the same. Each person keeps to three apps, and seldom disconnects one.
type Steady struct {
	Users int
	Span  time.Duration
}

// Cast is who took part. The first apps are the busiest.
type Cast struct {
	Events      int
	Users, Apps []uuid.UUID
}

// site is the history in the making.
type site struct {
	journal *journal.Journal
	apps    []uuid.UUID
	written atomic.Int64
	steady  bool
	// horizon is the id of the newest event that moved it.
	horizon uuid.UUID
}

// Fill writes a history into an empty log.
func Fill(ctx context.Context, log eventlog.Log, o Options) (Cast, error) {
	span, users := Span, o.Events/eventsPerUser
	if o.Steady != nil {
		span, users = o.Steady.Span, o.Steady.Users
	}
	began := time.Now().UTC().Add(-span).Truncate(time.Millisecond)
	bulk := &bulkLog{Log: log}
	j, err := journal.Open(ctx, bulk, o.Master, began)
	if err != nil {
		return Cast{}, err
	}
	s := &site{journal: j, steady: o.Steady != nil}
	for number := range appCount {
		if err := s.registerApp(ctx, number, began); err != nil {
			return Cast{}, err
		}
	}
	bulk.pool = o.Embedded
	people := newPeople(max(users, roundSize))
	for next := 0; int(s.written.Load()) < o.Events; next += roundSize {
		now := began.Add(time.Duration(float64(span) * float64(s.written.Load()) / float64(o.Events))).Truncate(time.Millisecond)
		round, acting := errgroup.WithContext(ctx)
		for i := range roundSize {
			round.Go(func() error { return people[(next+i)%len(people)].act(acting, s, now) })
		}
		if err = round.Wait(); err == nil {
			err = bulk.flush(ctx)
		}
		if err == nil && o.AfterRound != nil {
			err = o.AfterRound(int(s.written.Load()), now)
		}
		if err == nil && s.steady {
			err = s.countSnapshots(ctx, log, people)
		}
		if err != nil {
			return Cast{}, fmt.Errorf("write a history: %w", err)
		}
	}
	cast := Cast{Events: int(s.written.Load()), Apps: s.apps}
	for _, p := range people {
		if p.registered {
			cast.Users = append(cast.Users, p.id)
		}
	}
	return cast, nil
}

// countSnapshots tells each live grant how many snapshots its stream has had, if the horizon has moved.
func (s *site) countSnapshots(ctx context.Context, log eventlog.Log, people []*person) error {
	moved, err := log.Last(ctx, string(domain.HorizonStream))
	if err != nil || moved[0].ID == s.horizon {
		return err
	}
	s.horizon = moved[0].ID
	for some := range slices.Chunk(people, 200) {
		var grants []*grant
		var streams []string
		for _, p := range some {
			for _, g := range p.grants {
				grants, streams = append(grants, g), append(streams, string(domain.GrantStream(g.id)))
			}
		}
		last, err := log.Last(ctx, streams...)
		if err != nil {
			return err
		}
		for i, g := range grants {
			g.snapshots = int64(last[i].Revision) - g.generation
		}
	}
	return nil
}

func (s *site) write(ctx context.Context, w journal.Write, event domain.Event) error {
	w.Events = []domain.Event{event}
	s.written.Add(1)
	_, err := s.journal.Append(ctx, w)
	return err
}

// claim reserves a value, as the commands do before its holder's first event.
func (s *site) claim(ctx context.Context, kind domain.UniqueKind, value string, holder uuid.UUID, now time.Time) error {
	stream := domain.ReservationStream(kind, s.journal.Ring().HashName(string(kind), value))
	return s.write(journal.WithoutCaller(ctx), journal.Write{Stream: stream, Expected: eventlog.NoStream, At: now, Actor: domain.Operator},
		domain.Claimed{HolderID: holder, HolderRevision: int64(eventlog.NoStream)})
}

func callback(app int) string { return fmt.Sprintf("https://app%d.example/callback", app) }

func (s *site) registerApp(ctx context.Context, number int, now time.Time) error {
	id, clientID := uuid.New(), fmt.Sprintf("app-%d", number)
	s.apps = append(s.apps, id)
	if err := s.claim(ctx, domain.UniqueSubject, clientID, id, now); err != nil {
		return err
	}
	settings := domain.AppSettings{Name: fmt.Sprintf("App %d", number), RedirectURIs: []string{callback(number)},
		GrantTypes: []string{domain.GrantCode, domain.GrantRefresh, domain.GrantClientCredentials}}.Normal()
	return s.write(ctx, journal.Write{Stream: domain.AppStream(id), Expected: eventlog.NoStream, At: now, Actor: domain.Operator},
		domain.AppRegistered{AppID: id, ClientID: clientID, Status: domain.Approved, Settings: settings, Secret: s.journal.Ring().EncryptAppSecret(id, rand.Text())})
}
