package main

import (
	"context"
	"fmt"
	"time"

	"github.com/google/uuid"
	"golang.org/x/sync/errgroup"

	"github.com/grantlog/grantlog/bench/compare/driver"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
)

// dimension is something that callers can make large.
type dimension struct {
	name string
	grow func(*scene, context.Context) error
	jobs []probe
}

var dimensions = []dimension{
	{"one grant's refreshes", func(s *scene, ctx context.Context) (err error) {
		for i := 0; i < s.size && err == nil; i++ {
			err = operation("refresh").run(s, ctx)
		}
		return err
	}, []probe{explain}},
	{"one user's events", func(s *scene, ctx context.Context) error {
		return s.extend(ctx, domain.UserStream(s.user), s.user, func(i int) domain.Event {
			return domain.ProfileChanged{Name: domain.Personal(fmt.Sprint("User ", i))}
		})
	}, []probe{download}},
	{"one user's sessions", func(s *scene, ctx context.Context) error {
		return s.repeat(ctx, func(int) error {
			_, err := s.logIn(ctx, s.user)
			return err
		})
	}, []probe{download}},
	{"one user's grants", func(s *scene, ctx context.Context) error {
		return s.repeat(ctx, func(int) error { return s.addGrant(ctx, s.user, time.Now()) })
	}, []probe{download, prune}},
	{"one app's edits", func(s *scene, ctx context.Context) error {
		return s.extend(ctx, domain.AppStream(s.app.ID), uuid.Nil, func(i int) domain.Event {
			settings := s.app.AppSettings
			settings.Name = fmt.Sprint("Edit ", i)
			return domain.AppChanged{Settings: settings}
		})
	}, nil},
	{"one app's grants", func(s *scene, ctx context.Context) error {
		return s.repeat(ctx, func(i int) error {
			user, err := s.addUser(ctx, i)
			if err == nil {
				err = s.begin(ctx, domain.ConsentStream(user, s.app.ID), user, domain.ConsentGranted{UserID: user, AppID: s.app.ID, Scopes: scopes})
			}
			if err != nil {
				return err
			}
			return s.addGrant(ctx, user, time.Now())
		})
	}, []probe{appAccess}},
	{"scopes", func(s *scene, ctx context.Context) error {
		return s.extend(ctx, domain.CatalogueStream, uuid.Nil, func(i int) domain.Event {
			return domain.ScopeDefined{Name: fmt.Sprintf("api%d:read", i), Description: "Read your data in one of our services"}
		})
	}, []probe{discovery}},
	{"role holders", func(s *scene, ctx context.Context) error {
		users := make([]uuid.UUID, s.size)
		err := s.repeat(ctx, func(i int) (err error) {
			users[i], err = s.addUser(ctx, i)
			return err
		})
		if err != nil {
			return err
		}
		return s.extend(ctx, domain.RolesStream, uuid.Nil, func(i int) domain.Event { return domain.RoleGranted{UserID: users[i], Role: domain.Admin} })
	}, nil},
	{"apps", func(s *scene, ctx context.Context) error {
		return s.repeat(ctx, func(i int) error {
			id := uuid.New()
			return s.begin(ctx, domain.AppStream(id), uuid.Nil, domain.AppRegistered{AppID: id, ClientID: fmt.Sprint("app-", i), Status: domain.Approved,
				Settings: s.app.AppSettings, Secret: s.helper.Journal.Ring().EncryptAppSecret(id, driver.ClientSecret)})
		})
	}, nil},
}

var scopes = domain.Scopes{domain.ScopeOpenID, domain.ScopeOffline}

// repeat adds one thing for each unit of the scene's size, many at once.
func (s *scene) repeat(ctx context.Context, add func(i int) error) error {
	var group errgroup.Group
	group.SetLimit(32)
	for i := 0; i < s.size && ctx.Err() == nil; i++ {
		group.Go(func() error { return add(i) })
	}
	return group.Wait()
}

func (s *scene) write(ctx context.Context, w journal.Write) error {
	w.Actor, w.At = domain.Operator, time.Now().UTC().Truncate(time.Millisecond)
	_, err := s.helper.Journal.Append(ctx, w)
	return err
}

func (s *scene) begin(ctx context.Context, stream domain.Stream, person uuid.UUID, events ...domain.Event) error {
	return s.write(ctx, journal.Write{Stream: stream, Expected: eventlog.NoStream, Person: person, Events: events})
}

// extend adds one event to a stream for each unit of the scene's size.
func (s *scene) extend(ctx context.Context, stream domain.Stream, person uuid.UUID, event func(i int) domain.Event) error {
	const atOnce = 100
	earlier, err := s.helper.Journal.Read(ctx, stream, eventlog.NoStream)
	for from := 0; from < s.size && err == nil; from += atOnce {
		w := journal.Write{Stream: stream, Expected: eventlog.Revision(len(earlier) + from - 1), Person: person}
		for i := from; i < min(from+atOnce, s.size); i++ {
			w.Events = append(w.Events, event(i))
		}
		err = s.write(ctx, w)
	}
	return err
}

func (s *scene) addUser(ctx context.Context, number int) (uuid.UUID, error) {
	id := uuid.New()
	if _, err := s.helper.Journal.CreatePersonKey(ctx, id); err != nil {
		return id, err
	}
	return id, s.begin(ctx, domain.UserStream(id), id, domain.UserRegistered{UserID: id, Email: domain.Personal(fmt.Sprintf("extra%d@example.com", number)), EmailVerified: true})
}

// addGrant writes a grant that was exchanged at a time, and lasts for a day.
func (s *scene) addGrant(ctx context.Context, user uuid.UUID, at time.Time) error {
	parties := domain.Parties{UserID: user, AppID: s.app.ID}
	return s.begin(ctx, domain.GrantStream(uuid.Must(uuid.NewV7())), user,
		domain.CodeIssued{Parties: parties, AuthTime: at, Scopes: scopes, Offline: true, RedirectURI: driver.RedirectURI, ExpiresAt: at.Add(time.Minute)},
		domain.CodeExchanged{Parties: parties, Issue: domain.Issue{Secret: 1, AccessExpiresAt: at.Add(time.Hour), RefreshExpiresAt: at.Add(24 * time.Hour)}})
}

func (s *scene) addExpiredGrants(ctx context.Context) error {
	return s.repeat(ctx, func(int) error { return s.addGrant(ctx, s.user, time.Now().AddDate(0, 0, -30)) })
}
