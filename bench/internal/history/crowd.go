package history

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"
	"golang.org/x/sync/errgroup"

	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/keys"
)

// Member is a user who is signed in, and has allowed the app.
type Member struct {
	ID                          uuid.UUID
	SessionCookie, RefreshToken string
}

// Crowd adds users to a log, each with some live grants for an app that it
// already has. Of the options it reads Master and Embedded.
func Crowd(ctx context.Context, log eventlog.Log, o Options, app uuid.UUID, users, grantsEach int) ([]Member, error) {
	now := time.Now().UTC().Truncate(time.Millisecond)
	bulk := &bulkLog{Log: log, pool: o.Embedded}
	j, err := journal.Open(ctx, bulk, o.Master, now)
	if err != nil {
		return nil, err
	}
	s, members := &site{journal: j, apps: []uuid.UUID{app}}, make([]Member, users)
	for people := range slices.Chunk(newPeople(users), roundSize) {
		round, acting := errgroup.WithContext(ctx)
		for _, p := range people {
			round.Go(func() error {
				t := &turn{person: p, site: s, ctx: acting, now: now}
				t.register()
				for range grantsEach {
					t.authorize(0)
				}
				members[p.number] = Member{ID: p.id, SessionCookie: j.Ring().Mint(keys.SessionCookie, keys.Token{ID: p.session.SessionID}),
					RefreshToken: j.Ring().Mint(keys.RefreshToken, keys.Token{ID: p.grants[0].id, Generation: p.grants[0].generation})}
				p.grants = nil
				return t.err
			})
		}
		if err = round.Wait(); err == nil {
			err = bulk.flush(ctx)
		}
		if err != nil {
			return nil, fmt.Errorf("write a crowd: %w", err)
		}
	}
	return members, nil
}
