package archive_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"math/rand/v2"
	"net/http"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/grantlog/grantlog/archiver"
	"github.com/grantlog/grantlog/audit"
	"github.com/grantlog/grantlog/cli/settings"
	"github.com/grantlog/grantlog/dispatcher/queue"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/internal/archive"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/scratch"
	"github.com/grantlog/grantlog/internal/seq"
	"github.com/grantlog/grantlog/internal/testkit/esdbtest"
	logrig "github.com/grantlog/grantlog/internal/testkit/logtest/rig"
)

// world is one of two sites that get the same traffic.
type world struct {
	*rig.Site
	users    []rig.User
	browsers []*rig.Agent
	receiver *rig.Receiver
	apps     []rig.App
	codes    []issued
	tokens   []issued
	erased   map[int]bool
}

type issued struct {
	app rig.App
	rig.Tokens
	code string
}

func newWorld(s *rig.Site) *world {
	w := &world{Site: s, receiver: s.Receiver(nil), erased: map[int]bool{}}
	w.apps = []rig.App{w.receiver.App, s.App(func(a *domain.AppSettings) {
		a.GrantTypes = []string{"authorization_code", "refresh_token", "client_credentials"}
	})}
	for _, name := range []string{"ada", "bob", "eve"} {
		w.users, w.browsers = append(w.users, s.User(name)), append(w.browsers, s.Agent())
	}
	return w
}

func (w *world) keep(app rig.App, reply rig.Reply) string {
	if reply.Status == http.StatusOK {
		w.tokens = append(w.tokens, issued{app: app, Tokens: reply.Tokens()})
	}
	return fmt.Sprint(reply.Status, reply.Field("error"))
}

// recent favours the end of a list, where the tokens that still work are.
func recent(all []issued, n int) issued { return all[len(all)-1-n%min(len(all), 1+n%7)] }

// act takes one step, and says what came of it. The numbers choose who and what.
func (w *world) act(step string, a, b int) string {
	person, app := a%len(w.users), w.apps[b%len(w.apps)]
	switch ctx := w.T.Context(); {
	case step == "authorize" && !w.erased[person]:
		browser, scope := w.browsers[person], []string{"openid offline_access", "openid offline_access", "openid"}[a%3]
		page := browser.Authorize(app, "scope", scope)
		signsIn := page.Status == http.StatusOK && page.Find("input[type=password]").Length() > 0
		if signsIn {
			page = browser.SignIn(page, w.users[person])
		}
		if page.Status == http.StatusOK {
			page = browser.Press(page, "Allow")
		}
		if w.codes = append(w.codes, issued{app: app, code: page.Location().Query().Get("code")}); b%5 == 0 {
			return fmt.Sprint(signsIn)
		}
		return fmt.Sprint(signsIn, w.act("exchange", 0, 0))
	case step == "exchange" && len(w.codes) > 0:
		code := recent(w.codes, a)
		return w.keep(code.app, w.Exchange(code.app, code.code))
	case step == "refresh" && len(w.tokens) > 0 && recent(w.tokens, a).Refresh != "":
		old := recent(w.tokens, a)
		return w.keep(old.app, w.Refresh(old.app, old.Refresh))
	case step == "revoke" && len(w.tokens) > 0:
		return fmt.Sprint(w.Revoke(recent(w.tokens, a).app, recent(w.tokens, a).Access).Status)
	case step == "machine":
		return w.keep(w.apps[1], w.As(w.apps[1], "/o/token", "grant_type", "client_credentials"))
	case step == "disconnect":
		return fmt.Sprint(w.Node.Grants.RevokeConsent(ctx, domain.Operator, w.users[person].ID, app.ID))
	case step == "sign out":
		if page := w.browsers[person].Visit("/account"); page.Find("input[type=password]").Length() == 0 || strings.Contains(page.Text(), "Sign out") {
			return fmt.Sprint(w.browsers[person].Press(page, "Sign out").Status)
		}
	case step == "erase" && person == 2 && !w.erased[person]:
		w.erased[person] = true
		return fmt.Sprint(w.Node.Accounts.EraseUser(ctx, domain.Operator, rig.Must(w.Node.Core.User(ctx, w.users[person].ID))(w.T)))
	case step == "wait": // No sum of these comes within a minute of a lifetime.
		w.settle()
		w.Clock.Advance([]time.Duration{37 * time.Minute, 37 * time.Minute, 11 * day}[a%3])
	}
	return ""
}

// settle waits for the webhooks.
func (w *world) settle() {
	rig.Eventually(w.T, "no webhook is pending", func() bool {
		endpoint, err := w.Node.Dispatcher.Endpoint(w.T.Context(), domain.Operator, w.receiver.App.App)
		return err == nil && endpoint.Pending == 0
	})
}

// verdicts is what the site says of every token and person, without anything that differs between twins.
func (w *world) verdicts() map[string]string {
	w.settle()
	ctx, said := w.T.Context(), map[string]string{}
	for i, token := range w.tokens {
		story := w.Story(token.Access)
		said[fmt.Sprint("token ", i)] = fmt.Sprint(w.Active(token.app, token.Access), token.Refresh != "" && w.Active(token.app, token.Refresh), story.Live, story.Ending)
	}
	w.CatchUp()
	for _, user := range w.users {
		for r, err := range w.Node.Audit.Events(ctx, audit.Filter{User: user.ID, Types: []string{"SignedIn", "CodeIssued", "CodeExchanged", "RefreshRotated", "ConsentRevoked"}}) {
			rig.Check(w.T, err)
			said["events of "+user.Email] += r.Type + " " + r.Email + " " + r.IP + "\n"
		}
		for _, reach := range rig.Must(seq.Collect(w.Node.Audit.AllAccess(ctx, audit.Filter{User: user.ID})))(w.T) {
			said[fmt.Sprint("access of ", user.Email, reach.AppID == w.apps[0].ID)] = fmt.Sprint(len(reach.Grants), reach.Scopes)
		}
		for connection, err := range w.Node.Core.Connections(ctx, user.ID, [16]byte{}) {
			rig.Check(w.T, err)
			said[fmt.Sprint("use by ", user.Email, connection.App.ID == w.apps[0].ID)] = fmt.Sprint(connection.UsedAt != nil)
		}
	}
	ids, names := map[string]bool{}, []string{}
	for _, event := range w.receiver.Received() {
		if ids[event.ID] {
			w.T.Fatalf("webhook %s was sent twice", event.ID)
		}
		ids[event.ID], names = true, append(names, event.Name)
	}
	said["webhooks"] = fmt.Sprint(slices.Sorted(slices.Values(names)))
	return said
}

// mortalStore dies with the log that it is given.
type mortalStore struct {
	archive.Store
	mayWrite func() error
}

func (s mortalStore) Create(ctx context.Context, name string, content io.ReaderAt, size int64) error {
	if err := s.mayWrite(); err != nil {
		return err
	}
	return s.Store.Create(ctx, name, content, size)
}

// archiveUntilCrash is a process that archives all that is sealed, and dies before one of its writes. It reports whether that came.
func archiveUntilCrash(s *rig.Site, writes int) (crashed bool) {
	s.T.Helper()
	ctx, log, logger := s.T.Context(), &logrig.Log{Log: s.RawLog(s.T)}, slog.New(slog.DiscardHandler)
	config := rig.Must(maps.Clone(s.Values).Config(logger))(s.T)
	j := rig.Must(journal.Open(ctx, log, config.MasterKey, s.Clock.Now()))(s.T)
	log.CrashAfter(writes)
	store := mortalStore{config.Archive, func() error { return log.Remove(ctx, nil) }}
	_, err := archiver.New(archiver.Config{History: archive.NewHistory(log, store), Journal: j, Log: log, Core: s.Node.Core, Queue: queue.New(s.DB, true),
		Projections: s.Node.Projections, Scratch: rig.Must(scratch.Open(ctx, s.DB, s.Clock.Now))(s.T), Policy: config.ArchivePolicy, Now: s.Clock.Now, Logger: logger,
	}).Archive(ctx, archiver.Order{By: domain.Operator})
	if err != nil && !errors.Is(err, logrig.ErrCrash) && !strings.Contains(err.Error(), logrig.ErrCrash.Error()) {
		s.T.Fatal(err)
	}
	return err != nil
}

var steps = strings.Split("authorize,authorize,authorize,authorize,exchange,refresh,refresh,refresh,refresh,revoke,machine,disconnect,sign out,erase,wait,"+
	"seal,archive,archive,crash,crash,crash,scavenge,rebuild,lose postgres", ",")

func TestASiteThatArchivesAnswersAsOneThatNeverDoes(t *testing.T) {
	t.Parallel()
	seeds, _ := strconv.Atoi(os.Getenv("GRANTLOG_TEST_SEEDS"))
	for seed := range uint64(max(seeds, 2)) {
		for _, log := range rig.Logs {
			t.Run(fmt.Sprint(log, " ", seed), func(t *testing.T) {
				t.Parallel()
				runTwins(t, log, rand.New(rand.NewPCG(seed, uint64(len(log)))))
			})
		}
	}
}

func runTwins(t *testing.T, log rig.Log, random *rand.Rand) {
	own, scavenge := rig.WithArchive(t), func() {}
	if log == rig.EventStore && os.Getenv("GRANTLOG_TEST_EVENTSTORE_URL") == "" {
		cluster := esdbtest.Start(t, esdbtest.Options{Nodes: 2})
		own = append(own, settings.EventStoreURL.Name, cluster.URL())
		// A node that has not run the latest round runs that one, and so keeps what was deleted since.
		scavenge = func() { cluster.Nodes[random.IntN(2)].Scavenge() }
	}
	w, twin := newWorld(rig.StartOn(t, log, own...)), newWorld(rig.StartOn(t, rig.Embedded))
	var taken []string
	defer func() { t.Log(strings.Join(taken, ", ")) }()
	for range 90 {
		step, a, b := steps[random.IntN(len(steps))], random.IntN(1000), random.IntN(1000)
		switch taken = append(taken, step); step {
		case "seal":
			w.Seal()
		case "archive":
			w.settle()
			var stories []string
			if len(w.tokens) > 0 {
				stories = append(stories, w.tokens[a%len(w.tokens)].Access)
			}
			before := auditAnswers(w.Site, w.users[a%3:][:1], w.apps[b%2:][:1], stories)
			w.Archive()
			wantSameAnswers(t, auditAnswers(w.Site, w.users[a%3:][:1], w.apps[b%2:][:1], stories), before)
		case "crash":
			if b%2 == 0 {
				w.Seal()
			}
			archiveUntilCrash(w.Site, a%10)
		case "scavenge":
			scavenge()
		case "rebuild":
			rebuild(w.Site)
			wantSameAnswers(t, w.verdicts(), twin.verdicts())
		case "lose postgres":
			w.settle()
			w.DropReadModels()
			rig.Eventually(t, "the node is ready", func() bool {
				_, err := w.Node.Audit.Extent(t.Context())
				return err == nil && w.Node.Core.Ready(t.Context()) == nil
			})
		default:
			rig.Equal(t, "the outcome of "+step, w.act(step, a, b), twin.act(step, a, b))
		}
	}
	w.Archive()
	wantSameAnswers(t, w.verdicts(), twin.verdicts())
	wantSound(w.Site)
	rebuild(w.Site)
	wantSameAnswers(t, w.verdicts(), twin.verdicts())
}

func TestACrashAtAnyStepLosesNothingAndStoresNothingTwice(t *testing.T) {
	onBothLogs(t, func(t *testing.T, s *rig.Site) {
		w := newWorld(s)
		w.act("authorize", 0, 2)
		for writes, crashed := 0, true; crashed; writes++ {
			w.act("refresh", 0, 0)
			before := w.verdicts()
			w.Seal()
			crashed = archiveUntilCrash(s, writes)
			wantSameAnswers(t, w.verdicts(), before)
			w.act("refresh", 0, 0)
			w.Archive()
			status := rig.Must(s.Node.Archiver.Status(t.Context()))(t)
			rig.Equal(t, "the files in the archive", len(files(s, "events")), status.ArchiveFiles)
			line := rig.Must(s.Node.Journal.Horizon().Find(t.Context()))(t)
			for _, entry := range s.Events() {
				if entry.Position < line.Position() && entry.Stream.IsTraffic() {
					left := rig.Must(s.Node.Journal.Read(t.Context(), entry.Stream, -1))(t)
					rig.Equal(t, "whether "+string(entry.Stream)+" is thinned", len(left) == 0 || left[0].Revision > entry.Revision, true)
				}
			}
		}
		wantSound(s)
	})
}
