package operate

import (
	"strings"
	"testing"

	"github.com/grantlog/grantlog/cli/settings"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/logfile"
	"github.com/grantlog/grantlog/internal/testkit/esdbtest"
)

// withAnErasedUser is an installation in which Ada was erased and Bob was not.
func withAnErasedUser(t *testing.T) (s *rig.Site, ada, bob rig.User) {
	s = rig.StartOn(t, rig.Embedded)
	ada, bob = s.User("ada"), s.User("bob")
	s.SignedIn(ada).Grant(s.App(nil))
	rig.Check(t, s.Node.Accounts.EraseUser(t.Context(), domain.Operator, rig.Must(s.Node.Core.User(t.Context(), ada.ID))(t)))
	return s, ada, bob
}

func keyOf(user rig.User) string { return eventlog.ErasablePrefix + user.ID.String() }

// copyWithout fills a log from an export, as an import does, but leaves one stream out and erases none.
func copyWithout(s *rig.Site, file, stream string) {
	log, lines := s.RawLog(s.T), rig.Must(logfile.NewReader(strings.NewReader(file)))(s.T)
	for range strings.Count(file, "\n") {
		if record := rig.Must(lines.Next())(s.T); record.Stream != stream {
			rig.Must(log.Append(s.T.Context(), record.Stream, record.Revision-1, record.Event))(s.T)
		}
	}
}

func wantOnlyAdaErased(s *rig.Site, ada, bob rig.User) {
	s.T.Helper()
	s.Command("projections", "rebuild", "--all").Succeeds()
	s.DropReadModels()
	s = s.AddNode()
	s.SignedIn(bob)
	rig.Equal(s.T, "whether Ada's account exists", rig.Must(s.Node.Core.User(s.T.Context(), ada.ID))(s.T).Exists(), false)
	trail := s.Command("audit", "replay", "--json").Succeeds()
	rig.Equal(s.T, "whether the trail shows Bob and not Ada", strings.Contains(trail, bob.Email) && !strings.Contains(trail, ada.Email), true)
	importInto(emptyLike(s, rig.Embedded), export(s)).Succeeds()
}

func TestAnImportedErasureOutlastsARestartAndAScavenge(t *testing.T) {
	t.Parallel()
	old, ada, bob := withAnErasedUser(t)
	store := esdbtest.Start(t, esdbtest.Options{})
	moved := emptyLike(old, rig.EventStore, settings.EventStoreURL.Name, store.URL())
	importInto(moved, export(old)).Succeeds()
	store.Scavenge()
	store.Restart()

	wantOnlyAdaErased(moved, ada, bob)
	_, err := moved.RawLog(t).ReadStream(t.Context(), keyOf(ada), eventlog.NoStream)
	rig.Equal(t, "what the store says of the key", err, eventlog.ErrErased)
}

func TestALogThatHasForgottenAnErasedKeyOpens(t *testing.T) {
	t.Parallel()
	old, ada, bob := withAnErasedUser(t)
	moved := emptyLike(old, rig.EventStore)
	copyWithout(moved, export(old), keyOf(ada))
	wantOnlyAdaErased(moved, ada, bob)
}

func TestALostKeyIsNeverTakenForAnErasure(t *testing.T) {
	t.Parallel()
	old, _, bob := withAnErasedUser(t)
	damaged := emptyLike(old, rig.Embedded)
	copyWithout(damaged, export(old), keyOf(bob))
	damaged.Command("projections", "rebuild", "--all").Fails(keyOf(bob), "missing")
	damaged.Command("log", "export").Fails(keyOf(bob), "cannot be imported")

	var file strings.Builder
	if err := rig.Export(t, damaged.RawLog(t), &file); err == nil {
		t.Error("the export reports no damage")
	}
	importInto(emptyLike(old, rig.Embedded), file.String()).Fails(keyOf(bob), "was not erased")
}
