package audit_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/grantlog/grantlog/audit/seal"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/internal/archive"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/logfile"
)

func sealNow(s *rig.Site) seal.Receipt {
	s.T.Helper()
	return rig.Must(s.Node.Audit.Sealer.Seal(s.T.Context(), domain.Operator, nil))(s.T)
}

func verified(s *rig.Site, kept seal.Receipt) seal.Report {
	s.T.Helper()
	return rig.Must(s.Node.Audit.Verify(s.T.Context(), kept))(s.T)
}

func exported(s *rig.Site, log eventlog.Log) string {
	s.T.Helper()
	var file strings.Builder
	rig.Check(s.T, rig.Export(s.T, log, &file))
	return file.String()
}

func TestEachKindOfTamperingIsNamedWithItsRange(t *testing.T) {
	t.Parallel()
	s := rig.StartOn(t, rig.Embedded, behindProxy...)
	s.User("before")
	first := sealNow(s)
	setScene(s)
	sealNow(s)
	s.User("after")
	kept, log := sealNow(s), s.RawLog(t)
	s.Stop()
	exec := func(sql string) { rig.Must(s.DB.Exec(t.Context(), "SET LOCAL search_path = grantlog_log;"+sql))(t) }
	exec(`ALTER TABLE events ALTER position DROP IDENTITY; UPDATE events SET position = -10 * position; UPDATE events SET position = -position; CREATE TABLE original AS TABLE events`)
	var target eventlog.Position
	rig.Check(t, s.DB.QueryRow(t.Context(), `SELECT position FROM grantlog_log.events WHERE type = 'ClientCredentialsGranted'`).Scan(&target))
	edit := func(column, from, to string) string {
		return fmt.Sprintf(`UPDATE events SET %[1]s = convert_to(replace(convert_from(%[1]s, 'UTF8'), '%s', '%s'), 'UTF8')`, column, from, to)
	}
	const it = ` WHERE type = 'ClientCredentialsGranted'`
	for _, c := range []struct {
		fault seal.Fault
		sql   string
	}{
		{seal.Changed, edit("data", `"secret":1`, `"secret":2`) + it},
		{seal.Changed, edit("metadata", `"actor":"app"`, `"actor":"system"`) + it},
		{seal.Changed, `UPDATE events SET type = 'SignedOut'` + it},
		{seal.Dropped, `DELETE FROM events` + it},
		{seal.Dropped, `DELETE FROM events WHERE stream = 'seal-2'`},
		{seal.Inserted, `INSERT INTO events SELECT position + 1, 0, gen_random_uuid(), 'grant-new', type, data, metadata FROM events` + it},
		{seal.Reordered, `UPDATE events SET position = position - 15` + it},
		{seal.Forged, edit("data", `"events":`, `"events":1`) + ` WHERE stream = 'seal-2'`},
		{seal.Cut, `DELETE FROM events WHERE position > (SELECT position FROM events` + it + `)`},
	} {
		exec(`TRUNCATE events; INSERT INTO events TABLE original;` + c.sql)
		report := rig.Must(seal.VerifyLog(t.Context(), archive.NewHistory(log, nil), kept, nil))(t)
		if b := report.Break; report.Intact || b.Fault != c.fault || b.Seal != 2 || b.After >= target || b.Through < target || report.Receipt != first {
			t.Fatalf("%s: want %s around %d, got %+v, %+v", c.sql, c.fault, target, report, b)
		}
		fromFile := rig.Must(seal.VerifyFile(t.Context(), strings.NewReader(exported(s, log)), kept, func(int) {}))(t)
		rig.Equal(t, "the break in the export", *fromFile.Break, *report.Break)
	}

	exec(`TRUNCATE events; INSERT INTO events TABLE original; UPDATE events SET data = 'torn'` + it)
	rig.Command(t, logAlone(s), "audit", "verify").Fails("seal 2", "changed")
	replay := rig.Command(t, logAlone(s), "audit", "replay")
	replay.Fails(fmt.Sprint("position ", target), "audit verify")
	wantText(t, replay.Stdout.String(), "has damaged data", "seal 3 closed")
	s.Command("audit", "replay", "--ip", intruder).Fails(fmt.Sprint("position ", target))
}

func TestAnExportVerifiesWithNothingElse(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		s.User("ada")
		receipt := s.Command("audit", "seal").JSON()
		s.User("bob")
		file := rig.Command(t, logAlone(s), "log", "export").Succeeds()
		rig.Equal(t, "the lines: the events and two keys", strings.Count(file, "\n"), len(s.Events())+2)
		path := filepath.Join(t.TempDir(), "log.jsonl")
		rig.Check(t, os.WriteFile(path, []byte(file), 0o600))
		report := rig.Command(t, nil, "audit", "verify", "--file", path, "--seal", receipt.Field("seal"), "--fingerprint", receipt.Field("fingerprint")).JSON()
		rig.Equal(t, "the report", report.Field("intact")+" "+report.Field("sealed")+" "+report.Field("unsealed"), "true 4 2")

		cut := file[:strings.LastIndex(strings.TrimSpace(file), "\n")+1]
		rig.Command(t, nil, "audit", "verify", "--file", "-").Input(cut).Fails("incomplete")
		slipped := strings.Replace(file, "UserKeyCreated", "GrantRevoked", 1)
		rig.Command(t, nil, "audit", "verify", "--file", "-").Input(slipped).Fails("inserted")
		rig.Command(t, nil, "audit", "verify", "--file", path, "--fingerprint", strings.Repeat("0", 64)).Fails("another key")
		rig.Command(t, nil, "audit", "verify", "--file", path, "--seal", "").Fails("--seal is empty")
		rig.Command(t, nil, "audit", "verify", "--file", path, "--fingerprint", "\r").Fails("--fingerprint is empty")

		// Another kind of log gives every event another position.
		moved := rig.Prepare(t, rig.Logs[1-slices.Index(rig.Logs, s.Log)], s.Issuer)
		lines, log := rig.Must(logfile.NewReader(strings.NewReader(file)))(t), moved.RawLog(t)
		for record, err := lines.Next(); err == nil; record, err = lines.Next() {
			rig.Must(log.Append(t.Context(), record.Stream, record.Revision-1, record.Event))(t)
		}
		there := moved.Open(t)
		sealNow(there)
		after := verified(there, seal.Receipt{Seal: receipt.Field("seal"), Fingerprint: receipt.Field("fingerprint")})
		rig.Equal(t, "intact, with nothing unsealed, after the move", after.Intact && after.Seals == 2 && after.Unsealed == 0, true)
	})
}

func TestAServerSealsByItself(t *testing.T) {
	t.Parallel()
	s := rig.Start(t, "GRANTLOG_SEAL_INTERVAL", "20ms")
	s.User("ada")
	rig.Eventually(t, "all is sealed, and the seal is in the server's output", func() bool {
		report := verified(s, seal.Receipt{})
		return report.Unsealed == 0 && strings.Contains(s.Output.String(), report.Seal)
	})
}

func TestNodesSealOnceAnIntervalAndOnlyWhatIsNew(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		nodes := []*rig.Site{s, s.Open(t)}
		interval := func(passes time.Duration) int64 {
			s.Clock.Advance(passes)
			rig.Check(t, errors.Join(rig.AtOnce(4, func(i int) error {
				_, err := nodes[i%2].Node.Audit.Sealer.SealIfDue(t.Context(), time.Hour)
				return err
			})...))
			report := verified(s, seal.Receipt{})
			rig.Equal(t, "whether the chain is intact", report.Intact, true)
			return report.Seals
		}
		for want := int64(1); want <= 9; want++ {
			s.App(nil)
			rig.Equal(t, "the seals after a busy interval", interval(time.Hour), want)
		}
		rig.Equal(t, "the seals after a quiet interval", interval(time.Hour), 9)
		rig.Equal(t, "the seal that a request then gets", sealNow(s), verified(s, seal.Receipt{}).Receipt)

		rig.AtOnce(12, func(i int) bool { s.App(nil); sealNow(nodes[i%2]); return true })
		report := verified(s, seal.Receipt{})
		rig.Equal(t, "intact, with nothing unsealed, after racing writers and sealers", report.Intact && report.Unsealed == 0, true)
		s.App(nil)
		rig.Equal(t, "the seals just after another node's", interval(0), report.Seals)
	})
}
