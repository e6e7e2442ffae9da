package dispatcher

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/keys"
	"github.com/grantlog/grantlog/projections"
	"github.com/grantlog/grantlog/webhook"
)

const callback = "https://shop.test/callback"

var (
	ada, bob = uuid.New(), uuid.New()
	scopes   = domain.Scopes{domain.ScopeOpenID, domain.ScopeEmail}
)

func (w *world) append(stream domain.Stream, events ...domain.Event) {
	write := journal.Write{Stream: stream, Events: events, At: w.now(), Actor: domain.System}
	write.Expected = eventlog.Revision(len(must(w.journal.Read(w.Context(), stream, eventlog.NoStream))) - 1)
	if stream.Kind() == domain.UserKind {
		write.Person = stream.ID()
	}
	must(w.journal.Append(w.Context(), write))
}

func (w *world) register(email domain.Personal) uuid.UUID {
	id := uuid.New()
	must(w.journal.CreatePersonKey(w.Context(), id))
	w.append(domain.UserStream(id), domain.UserRegistered{UserID: id, Email: email, Name: "<i>Ada</i>", EmailVerified: true})
	return id
}

// request is one attempt, as the receiver saw it.
type request struct {
	webhook.Event
	header http.Header
	body   []byte
	raw    *http.Request
}

type handler func(http.ResponseWriter, request)

// app is a registered app together with its receiver, which verifies every request.
type app struct {
	domain.App
	world  *world
	server *httptest.Server

	mu       sync.Mutex
	secret   string
	handler  handler
	requests []request
	consents map[uuid.UUID]int
}

func (w *world) newApp(edits ...func(*domain.AppRegistered)) *app {
	a := &app{world: w, secret: keys.NewAppSecret(), handler: status(http.StatusNoContent), consents: map[uuid.UUID]int{}}
	a.server = httptest.NewServer(a)
	w.Cleanup(a.server.Close)
	id := uuid.New()
	registered := domain.AppRegistered{AppID: id, ClientID: keys.NewClientID(), Status: domain.Approved,
		Secret: w.journal.Ring().EncryptAppSecret(id, a.secret), Settings: domain.AppSettings{Name: "Shop", WebhookURL: a.server.URL + "/hook?key=hush"}}
	for _, edit := range edits {
		edit(&registered)
	}
	w.append(domain.AppStream(id), registered)
	a.App = a.Evolve(registered, w.now())
	return a
}

func (a *app) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(r.Body)
	if err != nil { // A node was stopped in mid-request.
		return
	}
	a.mu.Lock()
	event, err := webhook.Verify(a.secret, r.Header, body, a.world.now())
	got, handle := request{event, r.Header, body, r}, a.handler
	a.requests = append(a.requests, got)
	a.mu.Unlock()
	if err != nil {
		a.world.Errorf("the receiver refused a delivery: %v", err)
	}
	handle(w, got)
}

func (a *app) answer(h handler) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.handler = h
}

func status(code int) handler { return func(w http.ResponseWriter, _ request) { w.WriteHeader(code) } }

// hang answers nothing until the returned function is called.
func (a *app) hang() (release func()) {
	released := make(chan struct{})
	a.answer(func(_ http.ResponseWriter, r request) {
		select {
		case <-released:
		case <-r.raw.Context().Done():
		case <-a.world.Context().Done():
		}
	})
	return func() { close(released) }
}

func (a *app) count() int {
	a.mu.Lock()
	defer a.mu.Unlock()
	return len(a.requests)
}

func (a *app) awaitRequests(count int) {
	a.world.Helper()
	a.world.await(fmt.Sprintf("%d requests have arrived", count), func() bool { return a.count() >= count })
}

// take returns the requests since it was last called.
func (a *app) take() (requests []request) {
	a.mu.Lock()
	defer a.mu.Unlock()
	requests, a.requests = a.requests, nil
	return requests
}

// expect settles and takes the requests, which must have these names, less "oauth.".
func (a *app) expect(names ...string) []request {
	a.world.Helper()
	a.world.settle()
	requests := a.take()
	got := make([]string, len(requests))
	for i, r := range requests {
		got[i] = strings.TrimPrefix(r.Name, "oauth.")
	}
	if !slices.Equal(got, names) {
		a.world.Fatalf("received %v, want %v", got, names)
	}
	return requests
}

func (a *app) change(event domain.Event) {
	a.world.append(domain.AppStream(a.ID), event)
	a.App = a.Evolve(event, a.world.now())
	for _, n := range a.world.nodes { // As a command does before it answers.
		if err := n.config.Core.Await(a.world.Context(), must(a.world.journal.Head(a.world.Context()))); err != nil {
			a.world.Fatal(err)
		}
	}
}

func (a *app) moveTo(url string) {
	settings := a.AppSettings
	settings.WebhookURL = url
	a.change(domain.AppChanged{Settings: settings})
}

// code is a live one, unless a test changes it or lets a revocation get in first.
func (a *app) code(user uuid.UUID) domain.CodeIssued {
	a.mu.Lock()
	defer a.mu.Unlock()
	return domain.CodeIssued{Parties: domain.Parties{UserID: user, AppID: a.ID}, Scopes: scopes, RedirectURI: callback,
		ExpiresAt: a.world.now().Add(time.Minute), Counters: domain.Counters{App: a.Counter, Consent: a.consents[user]}}
}

func (a *app) issue(code domain.CodeIssued) (grant uuid.UUID) {
	grant = uuid.New()
	a.world.append(domain.GrantStream(grant), code)
	return grant
}

func (a *app) authorize(user uuid.UUID) (grant uuid.UUID) { return a.issue(a.code(user)) }

// authorizeMany authorizes so many new users.
func (a *app) authorizeMany(count int) {
	var appends sync.WaitGroup
	for range count {
		appends.Go(func() { a.authorize(uuid.New()) })
	}
	appends.Wait()
}

func (a *app) deny(user uuid.UUID) {
	a.world.append(domain.ConsentStream(user, a.ID), domain.ConsentDenied{UserID: user, AppID: a.ID, Scopes: scopes, RedirectURI: callback})
}

func (a *app) revoke(user uuid.UUID) {
	a.world.append(domain.ConsentStream(user, a.ID), domain.ConsentRevoked{UserID: user, AppID: a.ID, Scopes: scopes, Reason: domain.UserRevoked})
	a.mu.Lock()
	defer a.mu.Unlock()
	a.consents[user]++
}

// history lists the app's deliveries, newest first.
func (a *app) history() []Delivery {
	return must(a.world.nodes[0].Deliveries(a.world.Context(), domain.Operator, a.App, projections.Paging{Size: projections.MaxPageSize})).Items
}

func (a *app) expectEndpoint(status domain.EndpointStatus, pending, failed int) {
	a.world.Helper()
	got := must(a.world.nodes[0].Endpoint(a.world.Context(), domain.Operator, a.App))
	if got.Status != status || got.Pending != pending || got.Failed != failed || got.FailingSince.IsZero() == (status == "failing" || status == "paused") {
		a.world.Fatalf("the endpoint is %+v, want %s with %d pending and %d failed", got, status, pending, failed)
	}
}
