package history

import (
	"context"
	secure "crypto/rand"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
)

const (
	browser = "Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0"
	// unusablePassword has the length of a real hash, and costs nothing to make.
	unusablePassword = "$argon2id$v=19$m=19456,t=2,p=1$AAAAAAAAAAAAAAAAAAAAAA$AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA"
)

var (
	lifetimes = domain.DefaultLifetimes
	scopes    = domain.Scopes{domain.ScopeOpenID, domain.ScopeProfile, domain.ScopeEmail, domain.ScopeOffline}
)

// person is one user, with what it takes to write their next event.
type person struct {
	id         uuid.UUID
	number     int
	dice       *rand.Rand
	registered bool
	session    domain.SignedIn
	// consents counts the events of each consent, by app. They alternate
	// between granted and revoked.
	consents map[int]int
	grants   []*grant
}

// grant is a live grant. Its stream's revision is its generation plus its snapshots.
type grant struct {
	id         uuid.UUID
	app        int
	generation int64
	snapshots  int64
	expiresAt  time.Time
}

func newPeople(count int) []*person {
	people := make([]*person, count)
	for i := range people {
		people[i] = &person{id: uuid.New(), number: i, dice: rand.New(rand.NewPCG(uint64(i), 0)), consents: map[int]int{}}
	}
	return people
}

// turn is one person's next step.
type turn struct {
	*person
	site *site
	ctx  context.Context
	now  time.Time
	err  error
}

func (p *person) act(ctx context.Context, s *site, now time.Time) error {
	t := &turn{person: p, site: s, ctx: ctx, now: now}
	p.grants = slices.DeleteFunc(p.grants, func(g *grant) bool { return !now.Before(g.expiresAt) })
	app := min(p.dice.IntN(appCount), p.dice.IntN(appCount), p.dice.IntN(appCount))
	if s.steady {
		app = (p.number + app%3) % appCount
	}
	switch roll := p.dice.IntN(1000); {
	case !p.registered:
		t.register()
	case roll < 150 || len(p.grants) == 0:
		t.authorize(app)
	case roll < 170:
		t.byUser(domain.FailureStream(uuid.New()), 0, domain.SignInFailed{UserID: p.id})
	case roll < 220:
		t.byApp(&grant{id: newID(), app: app}, 0, domain.ClientCredentialsGranted{Parties: domain.Parties{AppID: s.apps[app]},
			Issue: domain.Issue{Secret: 1, AccessExpiresAt: now.Add(lifetimes.AccessToken)}})
	case roll < 221, roll < 230 && !s.steady:
		t.disconnect(p.grants[0].app)
	case roll < 260:
		t.end(domain.GrantRevoked{Parties: t.parties(p.grants[0]), Secret: 1})
	case roll < 261:
		t.end(domain.ReuseDetected{Parties: t.parties(p.grants[0]), Secret: 1, Of: domain.AuthorizationCode})
	default:
		g := p.grants[p.dice.IntN(len(p.grants))]
		issue := t.issue(g)
		t.byApp(g, g.generation, domain.RefreshRotated{Parties: t.parties(g), Issue: issue, Generation: g.generation})
	}
	return t.err
}

func newID() uuid.UUID { return uuid.Must(uuid.NewV7()) }

func (t *turn) write(w journal.Write, revision int64, origin journal.Origin, event domain.Event) {
	w.Expected, w.At, w.Person, origin.RequestID = eventlog.Revision(revision-1), t.now, t.id, secure.Text()
	if _, alone := event.(domain.ClientCredentialsGranted); alone {
		w.Person = uuid.Nil
	}
	if t.err == nil {
		t.err = t.site.write(journal.WithOrigin(t.ctx, origin), w, event)
	}
}

func (t *turn) byUser(stream domain.Stream, revision int, event domain.Event) {
	origin := journal.Origin{IP: fmt.Sprintf("10.%d.%d.%d", t.number>>16&255, t.number>>8&255, t.number&255), UserAgent: browser}
	t.write(journal.Write{Stream: stream, Actor: domain.Actor{Kind: domain.ByUser, ID: t.id}}, int64(revision), origin, event)
}

func (t *turn) byApp(g *grant, revision int64, event domain.Event) {
	origin := journal.Origin{IP: fmt.Sprintf("198.51.100.%d", g.app+1), UserAgent: "Go-http-client/2.0"}
	t.write(journal.Write{Stream: domain.GrantStream(g.id), Actor: domain.Actor{Kind: domain.ByApp, ID: t.site.apps[g.app]}}, revision+g.snapshots, origin, event)
}

func (t *turn) parties(g *grant) domain.Parties {
	return domain.Parties{UserID: t.id, AppID: t.site.apps[g.app]}
}

func (t *turn) issue(g *grant) domain.Issue {
	g.generation, g.expiresAt = g.generation+1, t.now.Add(lifetimes.RefreshIdle)
	return domain.Issue{Secret: 1, AccessExpiresAt: t.now.Add(lifetimes.AccessToken), RefreshExpiresAt: g.expiresAt}
}

func (t *turn) register() {
	email := fmt.Sprintf("user%d@example.com", t.number)
	key, err := t.site.journal.CreatePersonKey(t.ctx, t.id)
	if t.err = err; err == nil {
		t.err = t.site.claim(t.ctx, domain.UniqueEmail, email, t.id, t.now)
	}
	t.registered = true
	t.byUser(domain.UserStream(t.id), 0, domain.UserRegistered{UserID: t.id, Email: domain.Personal(email), EmailVerified: true,
		Name: domain.Personal(fmt.Sprintf("User %d", t.number)), Password: t.site.journal.Ring().EncryptCredential(key, unusablePassword)})
}

func (t *turn) authorize(app int) {
	if !t.now.Before(t.session.ExpiresAt) {
		t.session = domain.SignedIn{UserID: t.id, SessionID: newID(), Method: domain.ByPassword, ExpiresAt: t.now.Add(lifetimes.Session)}
		t.byUser(domain.SessionStream(t.session.SessionID), 0, t.session)
	}
	if t.consents[app]%2 == 0 {
		t.changeConsent(app, domain.ConsentGranted{UserID: t.id, AppID: t.site.apps[app], Scopes: scopes})
	}
	g := &grant{id: newID(), app: app}
	t.grants = append(t.grants, g)
	t.byUser(domain.GrantStream(g.id), 0, domain.CodeIssued{Parties: t.parties(g), SessionID: t.session.SessionID,
		AuthTime: t.session.ExpiresAt.Add(-lifetimes.Session), Scopes: scopes, Offline: true, RedirectURI: callback(app), RedirectSent: true,
		Challenge: "E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM", Nonce: secure.Text(), ExpiresAt: t.now.Add(lifetimes.Code),
		Counters: domain.Counters{Consent: t.consents[app] / 2}})
	t.byApp(g, 1, domain.CodeExchanged{Parties: t.parties(g), Issue: t.issue(g)})
}

func (t *turn) changeConsent(app int, event domain.Event) {
	t.byUser(domain.ConsentStream(t.id, t.site.apps[app]), t.consents[app], event)
	t.consents[app]++
}

func (t *turn) disconnect(app int) {
	t.changeConsent(app, domain.ConsentRevoked{UserID: t.id, AppID: t.site.apps[app], Scopes: scopes, Reason: domain.UserRevoked})
	t.grants = slices.DeleteFunc(t.grants, func(g *grant) bool { return g.app == app })
}

// end closes the oldest grant.
func (t *turn) end(event domain.Event) {
	t.byApp(t.grants[0], t.grants[0].generation+1, event)
	t.grants = t.grants[1:]
}
