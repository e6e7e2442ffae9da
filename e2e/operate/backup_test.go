package operate

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/cli/settings"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/testkit/esdbtest"
)

// emptyLike is an installation with no events and no node, under the same issuer and master key.
func emptyLike(s *rig.Site, log rig.Log, pairs ...string) *rig.Site {
	i := rig.Prepare(s.T, log, "", append(pairs, settings.Issuer.Name, s.Issuer, settings.MasterKey.Name, s.Values.Get(settings.MasterKey))...)
	return &rig.Site{Installation: i, T: s.T}
}

func export(s *rig.Site) string { return s.Command("log", "export").Succeeds() }

func importInto(s *rig.Site, file string) *rig.Process {
	return s.Command("log", "import", "-").Input(file)
}

func idsOf(s *rig.Site) (ids []uuid.UUID) {
	for _, entry := range s.Events() {
		ids = append(ids, entry.ID)
	}
	return ids
}

func TestAMoveToEventStoreLosesNothing(t *testing.T) {
	t.Parallel()
	old := rig.StartOn(t, rig.Embedded)
	shop, ada, bob := old.Receiver(nil), old.User("ada"), old.User("bob")
	browser := old.SignedIn(ada)
	first := browser.Grant(shop.App)
	old.Command("audit", "seal").Succeeds()
	moved := emptyLike(old, rig.EventStore, settings.DatabaseURL.Name, old.Values.Get(settings.DatabaseURL))
	importInto(moved, export(old)).Succeeds()

	second := old.Refresh(shop.App, first.Refresh).Tokens()
	rig.Check(t, old.Node.Accounts.EraseUser(t.Context(), domain.Operator, rig.Must(old.Node.Core.User(t.Context(), bob.ID))(t)))
	rig.Eventually(t, "the webhook is recorded", func() bool { return old.Count("DeliveryAttempted") == 1 })
	old.Command("log", "stop-writes").Succeeds()
	old.Refresh(shop.App, second.Refresh).WantError(http.StatusServiceUnavailable, "temporarily_unavailable")
	old.WantLive(shop.App, second)
	old.Command("keys", "rotate").Fails("resume-writes")
	history := idsOf(old)
	result := importInto(moved, export(old)).JSON()
	rig.Equal(t, "the events imported", result.Field("events"), fmt.Sprint(len(history)))
	rig.Equal(t, "whether some were there already", result.Field("already_present") != "0", true)
	rig.Check(t, old.Node.Writes.Resume(t.Context()))
	rig.Check(t, old.Node.Writes.Check(t.Context()))
	old.Stop()

	moved.Command("user", "list").Fails("projections rebuild --all")
	moved.Command("projections", "rebuild", "--all").Succeeds()
	moved = moved.AddNode()
	rig.Equal(t, "whether the ids and their order are the same", slices.Equal(idsOf(moved)[:len(history)], history), true)
	moved.Command("audit", "verify").Succeeds()
	moved.WantLive(shop.App, moved.Refresh(shop.App, second.Refresh).Tokens())
	browser.On(moved).Code(shop.App)
	rig.Equal(t, "the webhooks", len(shop.Await(2)), 2)
	_, err := moved.Node.Journal.PersonKey(t.Context(), bob.ID)
	rig.Equal(t, "what became of the erased user's key", err, journal.ErrPersonErased)
}

// busyLog does something just after it has told its head.
type busyLog struct {
	eventlog.Log
	meanwhile func()
}

func (l busyLog) Head(ctx context.Context) (eventlog.Position, error) {
	defer l.meanwhile()
	return l.Log.Head(ctx)
}

func TestAnErasureDuringAnExportDoesNotStopAMove(t *testing.T) {
	t.Parallel()
	old := rig.StartOn(t, rig.Embedded)
	bob := old.User("bob")
	var file strings.Builder
	rig.Check(t, rig.Export(t, busyLog{old.RawLog(t), func() {
		old.User("ada")
		rig.Check(t, old.Node.Accounts.EraseUser(t.Context(), domain.Operator, rig.Must(old.Node.Core.User(t.Context(), bob.ID))(t)))
	}}, &file))
	rig.Equal(t, "whether the file has the erasure", strings.Contains(file.String(), `"type":"UserErased"`), true)
	rig.Equal(t, "whether it has the key", strings.Contains(file.String(), eventlog.ErasablePrefix+bob.ID.String()), false)

	moved := emptyLike(old, rig.Embedded)
	importInto(moved, file.String()).Succeeds()
	importInto(moved, export(old)).Succeeds()
	moved.Command("user", "show", "ada@people.example").Succeeds()
}

func TestImportRefusesWhatWouldGiveAFalseHistory(t *testing.T) {
	t.Parallel()
	s := rig.StartOn(t, rig.Embedded)
	app, ada := s.App(nil), s.User("ada")
	tokens := s.SignedIn(ada).Grant(app)
	file := export(s)
	lines := strings.SplitAfter(strings.TrimSpace(file), "\n")
	last := len(lines) - 1

	target := emptyLike(s, rig.Embedded)
	for want, bad := range map[string]string{
		"before its last event": strings.Join(lines[:last], ""),
		"not an event":          file[:len(file)-20],
		"line 1: ":              strings.Replace(file, `"time":"`, `"time":"noon`, 1),
		"their order":           strings.Join(lines[:last-1], "") + lines[last] + "\n" + lines[last-1],
		"upgrade":               strings.Replace(file, `"type":"SignedIn"`, `"type":"SignedInLater"`, 1),
	} {
		importInto(target, bad).Fails(want)
	}
	rig.Equal(t, "the head after those", rig.Must(target.RawLog(t).Head(t.Context()))(t), eventlog.Position(0))

	path := filepath.Join(t.TempDir(), "log.jsonl")
	rig.Check(t, os.WriteFile(path, []byte(file), 0o600))
	target.Command("log", "import", path).Succeeds()
	target = target.AddNode()
	target.Refresh(app, tokens.Refresh).Tokens()
	importInto(target, file).Fails("other history", "goes on after")
	s.User("bob")
	importInto(target, export(s)).Fails("other history", "empty log")
}

func TestAnInterruptedImportIsNotServedAndResumes(t *testing.T) {
	t.Parallel()
	s := rig.StartOn(t, rig.Embedded)
	app := s.App(nil)
	tokens := s.SignedIn(s.User("ada")).Grant(app)
	file := export(s)

	store := esdbtest.Start(t, esdbtest.Options{})
	target := emptyLike(s, rig.EventStore, settings.EventStoreURL.Name, store.URL())
	store.SlowDownCommits(time.Second)
	process, log := importInto(target, file).Start(), target.RawLog(t)
	rig.Eventually(t, "an event is in", func() bool { return rig.Must(log.Head(t.Context()))(t) > 0 })
	process.Signal(syscall.SIGKILL).Wait()
	store.SlowDownCommits(0)

	target.Command("serve", "--listen", "127.0.0.1:0").Fails("has not finished", "log import")
	store.Inject(esdbtest.LostAnswer, esdbtest.CommitTimeout)
	importInto(target, file).Succeeds()
	target.AddNode().Refresh(app, tokens.Refresh).Tokens()
}

func TestALossyRestoreIsRefusedUntilEveryoneIsSignedOut(t *testing.T) {
	t.Parallel()
	store := esdbtest.Start(t, esdbtest.Options{})
	s := rig.StartOn(t, rig.EventStore, settings.EventStoreURL.Name, store.URL())
	app, ada := s.App(nil), s.User("ada")
	browser := s.SignedIn(ada)
	tokens := browser.Grant(app)
	restore := store.Backup()
	s.Revoke(app, tokens.Refresh).Want(http.StatusOK)
	s.User("bob")
	s.Stop()
	restore()

	s.Command("serve", "--listen", "127.0.0.1:0").Fails("grantlog log restored")
	s.Command("projections", "rebuild", "core").Fails("grantlog log restored")
	rig.Equal(t, "whether the status says so", s.Command("projections", "status").JSON().Field("lost"), "true")
	s.Command("log", "restored", "--reason", "a test").Succeeds()
	s = s.AddNode()
	s.WantDead(app, tokens)
	browser.On(s).Visit("/account").Want(http.StatusOK, "Sign in")
	s.WantLive(app, s.SignedIn(ada).Grant(app))
	s.User("bob")
	s.Command("projections", "verify").Succeeds()
}
