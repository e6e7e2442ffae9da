package archive_test

import (
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/grantlog/grantlog/archiver"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/projections"
	"github.com/grantlog/grantlog/projections/core"
)

// scene is a site with two files of archived traffic, and some more in the live log.
type scene struct {
	*rig.Site
	ada        rig.User
	app        rig.App
	live, dead rig.Tokens
}

func newScene(s *rig.Site) scene {
	c := scene{Site: s, ada: s.User("ada"), app: s.App(nil)}
	browser := s.SignedIn(c.ada)
	c.live, c.dead = browser.Grant(c.app), browser.Grant(c.app)
	s.Revoke(c.app, c.dead.Refresh).Want(http.StatusOK)
	for range 2 {
		s.Archive()
		c.live = s.Refresh(c.app, c.live.Refresh).Tokens()
		browser.Grant(c.app, "scope", "openid profile")
	}
	return c
}

func (c scene) answersOn(s *rig.Site) map[string]string {
	return auditAnswers(s, []rig.User{c.ada}, []rig.App{c.app}, []string{c.live.Access, c.dead.Access})
}

func (c scene) wantServedBy(s *rig.Site) {
	s.T.Helper()
	s.WantLive(c.app, c.live)
	s.WantDead(c.app, c.dead)
}

func TestTheCommandsArchiveAndSayWhereHistoryIs(t *testing.T) {
	onBothLogs(t, func(t *testing.T, s *rig.Site) {
		app, root := s.App(nil), s.Staff("root", domain.Admin)
		s.Revoke(app, s.SignedIn(s.User("ada")).Grant(app).Refresh)
		s.Command("audit", "seal").Succeeds()
		replay, events := s.Command("audit", "replay", "--json").Succeeds(), s.Command("log", "status", "--json").JSON().Field("live_events")

		rig.Equal(t, "the events in the window", s.Command("log", "archive", "--json").JSON().Field("archived_events"), "0")
		planned := s.Command("log", "archive", "--older-than", "0s", "--dry-run", "--json").JSON().Field("archived_events")
		rig.Equal(t, "the files after a dry run", len(files(s, "")), 0)
		rig.Equal(t, "the live events after it", s.Command("log", "status", "--json").JSON().Field("live_events"), events)
		s.Command("log", "archive", "--older-than", "-1h").Fails("--older-than must be a time")
		rig.Equal(t, "the events archived", s.Command("log", "archive", "--older-than", "0s", "--json").JSON().Field("archived_events"), planned)

		status := s.Command("log", "status", "--json").JSON()
		rig.Equal(t, "the archived events", status.Field("archived_events"), planned)
		rig.Equal(t, "the horizon", status.Field("horizon", "seal"), "1")
		rig.Equal(t, "whether the replay begins as before", strings.HasPrefix(s.Command("audit", "replay", "--json").Succeeds(), replay), true)
		s.Command("audit", "verify").Succeeds()
		s.Command("doctor", "--json").JSON().Want(0, "takes files, and holds "+planned+" events")
		bearer := s.Login(root)
		rig.Equal(t, "the API's live events", s.API(bearer, "GET", "/api/admin/log", nil).Want(200, `"archived_events":`+planned).Field("live_events"),
			s.Command("log", "status", "--json").JSON().Field("live_events"))
		s.SignedIn(root).Visit("/admin/log").Want(200, "Events over time", "Seal 1, of")

		without := maps.Clone(s.Values)
		delete(without, "GRANTLOG_ARCHIVE_URL")
		for _, command := range []string{"log archive", "audit replay", "audit verify", "log export"} {
			rig.Command(t, without, strings.Fields(command)...).Fails("GRANTLOG_ARCHIVE_URL")
		}
		rig.Command(t, without, "projections", "rebuild", "--all").Succeeds()
		without["GRANTLOG_ARCHIVE_URL"] = rig.WithArchive(t)[1]
		s.Seal()
		rig.Command(t, without, "log", "archive", "--older-than", "0s").Fails("the archive lacks the file events/")
	})
}

func TestNodesArchiveByThemselves(t *testing.T) {
	s := start(t, "GRANTLOG_LIVE_HISTORY", "1s", "GRANTLOG_SEAL_INTERVAL", "200ms")
	other, app := s.AddNode(), s.App(nil)
	tokens := s.SignedIn(s.User("ada")).Grant(app)
	rig.Eventually(t, "three files are archived", func() bool {
		tokens = other.Refresh(app, s.Refresh(app, tokens.Refresh).Tokens().Refresh).Tokens()
		return rig.Must(s.Node.Archiver.Status(t.Context()))(t).ArchiveFiles >= 3
	})
	s.Command("audit", "verify").Succeeds()
	rig.Equal(t, "whether a node complained", strings.Contains(s.Output.String(), "level=WARN"), false)
}

func TestAnEmptyOrOldPostgresIsRebuiltWithoutTheArchive(t *testing.T) {
	onBothLogs(t, func(t *testing.T, s *rig.Site) {
		app, browser := s.App(nil), s.SignedIn(s.User("bob"))
		revoked := browser.Grant(app)
		s.CatchUp()
		s.Stop()
		rig.Must(s.DB.Exec(t.Context(), `ALTER SCHEMA `+core.Schema+` RENAME TO dump`))(t)
		s = s.AddNode()
		s.Revoke(app, revoked.Refresh).Want(http.StatusOK)
		c := newScene(s)
		s.Stop()
		rig.Check(t, os.RemoveAll(strings.TrimPrefix(s.Values["GRANTLOG_ARCHIVE_URL"], "file://")))

		rig.Must(s.DB.Exec(t.Context(), `DROP SCHEMA `+core.Schema+` CASCADE; ALTER SCHEMA dump RENAME TO `+core.Schema))(t)
		rig.Equal(t, "whether it passes for another log's", strings.Contains(s.Command("projections", "status", "--json").Succeeds(), `"lost"`), false)
		s = s.AddNode()
		s.WantDead(app, revoked)
		c.wantServedBy(s)
		s.Stop()
		s.DropReadModels()
		c.wantServedBy(s.AddNode())
	})
}

func TestTheHorizonWaitsForARebuild(t *testing.T) {
	s := start(t)
	s.SignedIn(s.User("ada"))
	s.Seal()
	shadow := core.Definition()
	shadow.Schema += "_next"
	rig.Must(projections.New(s.DB, shadow).Checkpoint(t.Context()))(t)
	var outcome archiver.Outcome
	rig.Must(s.Node.Projections.Exclusively(t.Context(), core.Schema, func() error { // The lock that a rebuild takes.
		outcome = archiveNow(s)
		return nil
	}))(t)
	rig.Equal(t, "what held it", outcome.HeldBy, "core is being rebuilt or verified")
	rig.Equal(t, "the files", outcome.Files, 0)
}

func TestBothExportsImportIntoEitherLog(t *testing.T) {
	onBothLogs(t, func(t *testing.T, s *rig.Site) {
		c := newScene(s)
		s.Seal()
		want := c.answersOn(s)
		for _, flag := range []string{"--live=false", "--live"} {
			export := rig.File(t, s.Command("log", "export", flag).Succeeds())
			rig.Equal(t, "whether the export says where it begins", s.Command("audit", "verify", "--file", export, "--json").JSON().Field("begins") != "", flag == "--live")
			for _, log := range rig.Logs {
				settings := append([]string{"GRANTLOG_ISSUER", s.Issuer}, rig.WithArchive(t)...)
				if flag == "--live" {
					rig.Check(t, os.CopyFS(strings.TrimPrefix(settings[3], "file://"), os.DirFS(strings.TrimPrefix(s.Values["GRANTLOG_ARCHIVE_URL"], "file://"))))
				}
				moved := &rig.Site{Installation: rig.Prepare(t, log, "", settings...), T: t}
				for range 2 {
					moved.Command("log", "import", export).Succeeds()
				}
				moved = moved.AddNode()
				c.wantServedBy(moved)
				got := c.answersOn(moved)
				for question, answer := range want {
					rig.Equal(t, question, withoutPositions(got[question]), withoutPositions(answer))
				}
				wantSound(moved)

				moved.Archive()
				wantSameAnswers(t, c.answersOn(moved), got)
				moved.Refresh(c.app, c.live.Refresh).Tokens()
				rig.Equal(t, "the seals verified", wantSound(moved).Seals, 3)
				moved.Command("audit", "verify", "--file", rig.File(t, moved.Command("log", "export").Succeeds())).Succeeds()
				moved.Stop()
			}
		}
	})
}

var positions = regexp.MustCompile(`"(position|Older)":\d+`)

func withoutPositions(answer string) string { return positions.ReplaceAllString(answer, "") }

func TestAMissingOrAlteredFileIsNamed(t *testing.T) {
	c := newScene(start(t))
	bearer := c.Login(c.Staff("root", domain.Admin))
	for _, path := range []string{files(c.Site, "events")[0], files(c.Site, "summaries")[0]} {
		sound := rig.Must(os.ReadFile(path))(t)
		flipped := slices.Clone(sound)
		flipped[len(sound)/2] ^= 1
		for _, content := range [][]byte{nil, flipped, sound[:len(sound)-1], append(slices.Clone(sound), 0)} {
			if rig.Check(t, os.Remove(path)); content != nil {
				rig.Check(t, os.WriteFile(path, content, 0o600))
			}
			for _, command := range []string{"audit verify", "audit replay --user " + c.ada.ID.String(), "log export"} {
				c.Command(strings.Fields(command)...).Fails(filepath.Base(path))
			}
			if strings.HasSuffix(path, ".zst") { // A node remembers summaries.
				c.API(bearer, "GET", "/api/admin/audit?user="+c.ada.ID.String(), nil).Want(http.StatusConflict, filepath.Base(path))
			}
			rig.Check(t, os.WriteFile(path, sound, 0o600))
		}
	}
	c.wantServedBy(c.Site)
	wantSound(c.Site)
}

func TestVerifyChecksTheLastingEventsThatARebuildBelieves(t *testing.T) {
	t.Parallel()
	c := newScene(rig.StartOn(t, rig.Embedded, rig.WithArchive(t)...))
	export := c.Command("log", "export", "--live").Succeeds()
	c.Command("audit", "verify", "--file", rig.File(t, strings.Replace(export, `"Shop"`, `"Shap"`, 1))).Fails("an event was changed")
	c.Command("audit", "verify", "--file", rig.File(t, strings.Replace(export, `"lasting_events":`, `"lasting_events":1`, 1))).Fails("broken")

	rig.Must(c.DB.Exec(t.Context(), `UPDATE grantlog_log.events SET data = convert_to(replace(convert_from(data, 'UTF8'), 'Shop', 'Shap'), 'UTF8') WHERE type = 'AppRegistered'`))(t)
	c.Command("audit", "verify").Fails("an event was changed")
	rig.Must(c.DB.Exec(t.Context(), `DELETE FROM grantlog_log.events WHERE type = 'ConsentGranted'`))(t)
	c.Command("audit", "verify").Fails("an event was dropped")
}

func TestEventsThatTheirSealDoesNotVouchForAreNotArchived(t *testing.T) {
	t.Parallel()
	s := rig.StartOn(t, rig.Embedded, rig.WithArchive(t)...)
	s.SignedIn(s.User("ada"))
	s.Seal()
	rig.Must(s.DB.Exec(t.Context(), `UPDATE grantlog_log.events SET data = data || ' ' WHERE type = 'SignedIn'`))(t)
	s.Command("log", "archive", "--older-than", "0s").Fails("seal 1 does not vouch", "audit verify")
	rig.Equal(t, "the files", len(files(s, "")), 0)
}

func TestErasureReachesTheArchive(t *testing.T) {
	c := newScene(start(t))
	replay := func() string { return c.Command("audit", "replay", "--user", c.ada.ID.String(), "--json").Succeeds() }
	rig.Equal(t, "whether the trail has her address", strings.Contains(replay(), `"ip":"127.0.0.1"`), true)
	rig.Check(t, c.Node.Accounts.EraseUser(t.Context(), domain.Operator, rig.Must(c.Node.Core.User(t.Context(), c.ada.ID))(t)))
	c.Archive()
	for _, personal := range []string{c.ada.Email, "127.0.0.1"} {
		rig.Equal(t, "whether it still has "+personal, strings.Contains(replay(), personal), false)
	}
	rig.Equal(t, "whether an export has her key", strings.Contains(c.Command("log", "export").Succeeds(), "userkey-"), false)
	wantSound(c.Site)
}

func TestOldFilesExpireUnlessAUserIsOnHold(t *testing.T) {
	onBothLogs(t, func(t *testing.T, s *rig.Site) {
		s.SignedIn(s.User("bob"))
		s.Archive()
		c := newScene(s)
		ada := rig.Must(s.Node.Accounts.HoldErasure(t.Context(), domain.Operator, rig.Must(s.Node.Core.User(t.Context(), c.ada.ID))(t)))(t)
		s.Clock.Advance(11 * day)

		outcome := archiveNow(s)
		rig.Equal(t, "the files that expired", outcome.ExpiredFiles, 1)
		rig.Equal(t, "whether the hold is named", strings.Contains(outcome.ExpiryHeldBy, c.ada.ID.String()), true)
		rig.Equal(t, "the seal that history begins after", wantSound(s).Begins.AfterSeal, 1)

		rig.Must(s.Node.Accounts.ReleaseErasure(t.Context(), domain.Operator, ada))(t)
		rig.Equal(t, "the files that then expired", archiveNow(s).ExpiredFiles, 3)
		rig.Equal(t, "the files left", len(files(s, "events"))+len(files(s, "summaries")), 2)
		rig.Equal(t, "the events that say so", s.Count("ArchiveFileExpired"), 4)
		rig.Equal(t, "whether verify says so", strings.Contains(s.Command("audit", "verify").Succeeds(), "History begins after seal 4"), true)
		s.Command("audit", "verify", "--seal", "1:"+strings.Repeat("0", 64)).Fails("seal 1 cannot be checked")
		s.Command("audit", "replay", "--after", "1").Fails("have expired")
		rig.Equal(t, "whether the grant is still live", s.Story(c.live.Access).Live, true)

		export := rig.File(t, s.Command("log", "export").Succeeds())
		s.Command("audit", "verify", "--file", export).Succeeds()
		moved := &rig.Site{Installation: rig.Prepare(t, rig.Embedded, "", "GRANTLOG_ISSUER", s.Issuer), T: t}
		moved.Command("log", "import", export).Succeeds()
		moved = moved.AddNode()
		rig.Equal(t, "the seal that the import begins after", wantSound(moved).Begins.AfterSeal, 4)
		moved.Refresh(c.app, c.live.Refresh).Tokens()
	}, "GRANTLOG_ARCHIVE_KEEP", "10d")
}

func TestCompactingGivesBackTheRoomOfIndexes(t *testing.T) {
	t.Parallel()
	s := rig.StartOn(t, rig.Embedded, rig.WithArchive(t)...)
	s.SignedIn(s.User("ada"))
	rig.Must(s.DB.Exec(t.Context(), `INSERT INTO grantlog_log.events (stream, revision, id, type, data, metadata)
		SELECT 'failure-' || gen_random_uuid(), 0, gen_random_uuid(), 'SignInFailed', '{}', metadata
		FROM grantlog_log.events, generate_series(1, 10000) WHERE type = 'LogFormatSet'`))(t)
	s.Archive()
	size := func() (bytes int) {
		rig.Check(t, s.DB.QueryRow(t.Context(), `SELECT pg_indexes_size('grantlog_log.events')`).Scan(&bytes))
		return bytes
	}
	// What an interrupted compaction leaves.
	_, err := s.DB.Exec(t.Context(), `CREATE UNIQUE INDEX CONCURRENTLY events_pkey_ccnew ON grantlog_log.events (revision)`)
	rig.Equal(t, "whether an invalid index was made", err != nil, true)
	rig.Must(s.DB.Exec(t.Context(), `ANALYZE grantlog_log.events`))(t)
	before := size()

	rig.Check(t, s.Node.Archiver.Compact(t.Context()))
	rig.Equal(t, "whether the indexes shrank tenfold", size() < before/10, true)
	rig.Must(s.DB.Exec(t.Context(), `CREATE INDEX events_pkey_ccnew ON grantlog_log.events (revision)`))(t)
	wantSound(s)
}
