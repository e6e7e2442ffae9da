package process_test

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/grantlog/grantlog/cli/settings"
	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/internal/testkit/esdbtest"
	"github.com/grantlog/grantlog/internal/testkit/relay"
)

func stopWhen(t *testing.T, p *rig.Process, stage string, reached func() bool) {
	t.Helper()
	p.Start()
	rig.Eventually(t, stage, reached)
	if code := p.Signal(syscall.SIGTERM).Wait(); code != 0 {
		t.Errorf("stopped when %s, it exited with %d:\n%s", stage, code, &p.Stderr)
	}
}

// stopWhileWaitingFor stops a process that has tried a store which is down, and another whose store is silent.
func stopWhileWaitingFor(t *testing.T, store *relay.Relay, name string, command func() *rig.Process) {
	t.Helper()
	defer store.Restore()
	for trouble, begin := range map[string]func(){"down": store.Cut, "silent": store.Stall} {
		begin()
		before := store.Accepted()
		stopWhen(t, command(), name+" is "+trouble, func() bool { return store.Accepted() > before })
	}
}

func TestServeStopsCleanlyAtEachStageOfStarting(t *testing.T) {
	t.Parallel()
	store := esdbtest.Start(t, esdbtest.Options{})
	s := rig.StartOn(t, rig.EventStore, settings.EventStoreURL.Name, store.URL())
	postgres, relayed := relay.ToURL(t, s.Values.Get(settings.DatabaseURL))
	serve := func() *rig.Process {
		return s.Command("serve", "--listen", "127.0.0.1:0", "--"+settings.DatabaseURL.Flag(), relayed)
	}
	s.Stop() // So that every connection to a store is the process's.
	stopWhileWaitingFor(t, postgres, "Postgres", serve)
	stopWhileWaitingFor(t, store.Nodes[0].Relay, "EventStoreDB", serve)

	s = s.AddNode()
	app := s.App(nil)
	browser := s.SignedIn(s.User("ada"))
	browser.Grant(app)
	s.HoldProjector()
	browser.Code(app)
	behind := serve()
	stopWhen(t, behind, "the read models are behind", func() bool { return behind.Await("(building the read models)") != "" })
}

func TestDevStopsCleanlyAtEachStageOfStartingAndStartsAgain(t *testing.T) {
	t.Parallel()
	dir, store := t.TempDir(), esdbtest.Start(t, esdbtest.Options{})
	values := settings.Values{settings.EventStoreURL.Name: store.URL()}
	dev := func() *rig.Process { return rig.Command(t, values, "dev", "--data", dir, "--listen", "127.0.0.1:0") }
	stopWhen(t, dev(), "its Postgres is being made", func() bool {
		_, err := os.Stat(filepath.Join(dir, "postgres"))
		return err == nil
	})
	stopWhileWaitingFor(t, store.Nodes[0].Relay, "EventStoreDB", dev)
	stopWhen(t, dev(), "it has begun to fill the log", func() bool { return store.EventsScanned() > 20 })

	again := rig.StartDev(t, dir, values)
	again.SignedIn(again.User).Grant(again.App)
}
