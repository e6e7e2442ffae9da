package operate

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/commands/operate"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/internal/release"
	"github.com/grantlog/grantlog/projections/core"
)

// enterAsOldNode is how release 0.1.0 enters the register.
const enterAsOldNode = `INSERT INTO grantlog_serving.nodes VALUES ($1, 'grantlog_core_v1', now() + '1 hour')`

type logStatus struct {
	Format     int
	Nodes      []core.Node
	LiveEvents int `json:"live_events"`
}

func statusOfLog(s *rig.Site) (status logStatus) {
	rig.Check(s.T, json.Unmarshal([]byte(s.Command("log", "status", "--json").Succeeds()), &status))
	return status
}

func TestAnUpgradeWaitsForTheLastOlderNode(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		const notice = "upgrade is waiting"
		app, root := s.App(nil), s.SignedIn(s.Staff("root", domain.Admin))
		tokens, old := root.Grant(app), uuid.New()
		execute(s, enterAsOldNode, old)

		status := statusOfLog(s)
		rig.Equal(t, "the format", status.Format, 1)
		rig.Equal(t, "the number of nodes", len(status.Nodes), 2)
		rig.Equal(t, "their releases", status.Nodes[0].Release+" "+status.Nodes[1].Release, "0.1.0 "+release.Version)
		s.Command("log", "upgrade").Fails("older nodes", old.String(), "0.1.0")
		s.Command("log", "upgrade", "--dry-run").Fails(old.String())
		root.Visit("/admin/users").Want(http.StatusOK, notice)
		rig.Equal(t, "doctor tells of it", strings.Contains(s.Command("doctor").Succeeds(), notice), true)

		execute(s, `UPDATE grantlog_serving.nodes SET until = now() WHERE id = $1`, old)
		s.Command("log", "upgrade", "--dry-run").Succeeds()
		rig.Equal(t, "format 2 after a dry run", rig.Must(s.Node.Runner.Supports(t.Context(), domain.Format2))(t), false)
		for _, want := range []string{"raised from format 1 to format 2", "already at format 2"} {
			rig.Equal(t, want, strings.Contains(s.Command("log", "upgrade").Succeeds(), want), true)
		}
		rig.Equal(t, "raising events", s.Count("LogFormatRaised"), 1)
		rig.Equal(t, "the running node knows", rig.Must(s.Node.Runner.Supports(t.Context(), domain.Format2))(t), true)
		rig.Equal(t, "the console still tells of it", strings.Contains(root.Visit("/admin/users").Text(), notice), false)
		s.WantLive(app, tokens)

		status = statusOfLog(s)
		rig.Equal(t, "the format and the events", fmt.Sprint(status.Format, status.LiveEvents), fmt.Sprint(2, len(s.Events())))
	}, rig.LogFormat, "1")
}

func TestAnOlderNodeThatIsCatchingUpHoldsAnUpgradeBack(t *testing.T) {
	t.Parallel()
	s := rig.Start(t, rig.LogFormat, "1")
	// Its checkpoint has moved whenever anyone looks.
	execute(s, `CREATE SCHEMA grantlog_core_v1; CREATE SEQUENCE grantlog_core_v1.batches; CREATE VIEW grantlog_core_v1.checkpoint AS
		SELECT nextval('grantlog_core_v1.batches') AS position, 'old-host:7' AS holder, now() AS applied_at`)
	_, err := s.Node.Operate.UpgradeLog(t.Context())
	if !errors.Is(err, operate.ErrOlderNodes) || !strings.Contains(err.Error(), "old-host:7") {
		t.Fatalf("the upgrade ended with %v", err)
	}
	execute(s, `CREATE OR REPLACE VIEW grantlog_core_v1.checkpoint AS SELECT 9::bigint AS position, 'old-host:7' AS holder, now() AS applied_at`)
	s.UpgradeLog()
}

func TestAnOlderNodeThatEntersDuringAnUpgradeIsSeen(t *testing.T) {
	t.Parallel()
	s := rig.Start(t, rig.LogFormat, "1")
	entering := rig.Must(s.DB.Begin(t.Context()))(t)
	defer func() { _ = entering.Rollback(context.Background()) }()
	rig.Must(entering.Exec(t.Context(), enterAsOldNode, uuid.New()))(t)
	upgraded := make(chan error, 1)
	go func() {
		_, err := s.Node.Operate.UpgradeLog(t.Context())
		upgraded <- err
	}()
	rig.Eventually(t, "the upgrade waits for the register", func() bool {
		return ask[bool](s, `SELECT EXISTS (SELECT FROM pg_locks WHERE relation = 'grantlog_serving.nodes'::regclass AND mode = 'ShareLock' AND NOT granted
			AND database = (SELECT oid FROM pg_database WHERE datname = current_database()))`)
	})
	rig.Check(t, entering.Commit(t.Context()))
	if err := <-upgraded; !errors.Is(err, operate.ErrOlderNodes) {
		t.Fatalf("the upgrade ended with %v", err)
	}
	rig.Equal(t, "raising events", s.Count("LogFormatRaised"), 0)
}

// No erasure reaches them, so they stay only while the old release could come back.
func TestAnUpgradeDropsTheOldReleasesReadModels(t *testing.T) {
	t.Parallel()
	s := rig.Start(t, rig.LogFormat, "1")
	for _, schema := range []string{"grantlog_core_v1", "grantlog_core_v1_next", "grantlog_deliveries_v1"} {
		execute(s, `CREATE SCHEMA `+schema+`; CREATE TABLE `+schema+`.checkpoint AS SELECT 0::bigint AS position, '' AS holder, now() - interval '1 minute' AS applied_at`)
	}
	const count = `SELECT count(*) FROM pg_namespace WHERE nspname ~ '^grantlog_(core|deliveries)_v1'`
	rig.Check(t, s.Node.Projections.Tidy(t.Context()))
	rig.Equal(t, "old schemas before the upgrade", ask[int](s, count), 3)
	s.UpgradeLog()
	rig.Check(t, s.Node.Projections.Tidy(t.Context()))
	rig.Equal(t, "old schemas after it", ask[int](s, count), 0)
}

func TestANewLogStartsAtTheNewestFormat(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	rig.Equal(t, "the format", statusOfLog(s).Format, domain.LogFormat)
	rig.Equal(t, "the version", s.Command("--version").Succeeds(), "grantlog version "+release.Version+"\n")
}
