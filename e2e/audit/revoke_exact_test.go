package audit_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/audit/investigate"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/testkit/browsertest"
)

// onEachFormat runs a test on a log of each format.
func onEachFormat(t *testing.T, test func(*testing.T, *rig.Site, int), settings ...string) {
	t.Parallel()
	for format := domain.Format1; format <= domain.LogFormat; format++ {
		t.Run(fmt.Sprint("format ", format), func(t *testing.T) {
			t.Parallel()
			test(t, rig.Start(t, append([]string{rig.LogFormat, fmt.Sprint(format)}, settings...)...), format)
		})
	}
}

// plantGrants gives an app grants to act as itself, which began some time ago at the intruder's address.
func plantGrants(s *rig.Site, app rig.App, count int, ago time.Duration) []uuid.UUID {
	ids, now := make([]uuid.UUID, count), s.Clock.Now().Truncate(time.Millisecond)
	granted := domain.ClientCredentialsGranted{Parties: domain.Parties{AppID: app.ID}, Issue: domain.Issue{AccessExpiresAt: now.Add(24 * time.Hour)}}
	ctx := journal.WithOrigin(s.T.Context(), journal.Origin{IP: intruder})
	rig.Check(s.T, errors.Join(rig.AtOnce(count, func(i int) error {
		ids[i] = uuid.New()
		_, err := s.Node.Journal.Append(ctx, journal.Write{Stream: domain.GrantStream(ids[i]), Expected: eventlog.NoStream,
			Events: []domain.Event{granted}, At: now.Add(-ago), Actor: domain.System})
		return err
	})...))
	return ids
}

// wantRevoked checks that the log ends each of these grants once, and no other.
func wantRevoked(s *rig.Site, want []uuid.UUID) {
	s.T.Helper()
	var got []uuid.UUID
	for _, entry := range s.Events() {
		if _, revoked := entry.Event.(domain.GrantRevoked); revoked {
			got = append(got, entry.Stream.ID())
		}
	}
	sorted := func(ids []uuid.UUID) string {
		return fmt.Sprint(slices.Sorted(slices.Values(uuid.UUIDs(ids).Strings())))
	}
	rig.Equal(s.T, "the grants that were revoked", sorted(got), sorted(want))
}

func TestTheConsoleRevokesWhatItListedHoweverLateThatIsConfirmed(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	app, root, b := s.App(nil), s.Staff("root", domain.Admin), browsertest.Open(t)
	b.Visit(s.URL + "/admin/audit")
	b.Fill("email", root.Email)
	b.Fill("password", root.Password)
	b.Click("Sign in")
	b.Latency(200 * time.Millisecond)
	listed := plantGrants(s, app, 3, 90*time.Minute)
	plantGrants(s, app, 3, 30*time.Minute)
	b.Fill("since", "2h")
	b.Fill("until", "1h")
	b.Click("Search")
	b.Expect("Events in this period: 3")
	b.Click("Revoke matching grants")
	b.Expect("Live grants that match: 3")

	plantGrants(s, app, 1, 90*time.Minute) // As from a node whose clock is slow.
	s.Clock.Advance(38 * time.Minute)
	b.DoubleClick("Revoke them")
	b.Expect("Grants revoked: 3.")
	wantRevoked(s, listed)
	rig.Equal(t, "the orders", s.Count("RevocationOrdered"), 1)

	// A large order leads to a page that follows it to its end.
	busy := s.App(nil)
	listed = append(listed, plantGrants(s, busy, 450, 0)...)
	b.Visit(s.URL + "/admin/audit/revoke?app=" + busy.ClientID)
	release := holdAfterFirstBatch(s)
	b.Click("Revoke them")
	b.Await("of 450")
	b.Visit(s.URL + "/admin/audit/revocations?follow=no")
	b.Screenshot("audit-revocations")
	b.Click("Follow the progress")
	release()
	b.Await("Grants revoked: 450")
	wantRevoked(s, listed)
}

func TestTheAPIAndTheCommandRevokeWhatTheirDryRunListed(t *testing.T) {
	onEachFormat(t, func(t *testing.T, s *rig.Site, _ int) {
		bearer := s.Login(s.Staff("root", domain.Admin))
		api := func(route string, status int) func(rig.App) func() {
			return func(app rig.App) func() {
				selection := get(s, bearer, "/revoke?since=2m&ip="+intruder+"&app="+app.ClientID).Want(200).Field("selection")
				return func() { s.API(bearer, "POST", "/api/admin/audit"+route+"?"+selection, nil).Want(status) }
			}
		}
		command := func(app rig.App) func() {
			dry := s.Command("audit", "revoke", "--since", "10m", "--ip", "203.0.113.0/24", "--app", app.ClientID)
			dry.Succeeds()
			_, printed, _ := strings.Cut(dry.Stderr.String(), "  grantlog ")
			return func() {
				rig.Equal(t, "the grants printed", len(parseLines[investigate.Revoked](t, s.Command(append(strings.Fields(printed), "--json")...).Succeeds())), 2)
			}
		}
		var listed []uuid.UUID
		for _, dryRun := range []func(rig.App) func(){command, api("/revoke", 200), api("/revocations", 202)} {
			app := s.App(nil)
			listed = append(listed, plantGrants(s, app, 2, 0)...)
			confirm := dryRun(app)
			plantGrants(s, app, 2, 0)
			s.Clock.Advance(5 * time.Minute)
			confirm()
			wantRevoked(s, listed)
		}
		wantText(t, s.Command("log", "export").Succeeds(), `"by_address":true`, "!203.0.113.")
		for _, query := range []string{"since=1h&through=soon", "since=1h&through=0", "since=1h&through=", "since=1h&through=999999999999", "through=1", "since=1h&cursor=" + uuid.NewString()} {
			s.API(bearer, "POST", "/api/admin/audit/revocations?"+query, nil).Want(400)
		}
		wantRevoked(s, listed)
	})
}

func TestALargeRevocationIsFinishedByAnotherNode(t *testing.T) {
	onEachFormat(t, func(t *testing.T, s *rig.Site, format int) {
		app, admin := s.App(nil), s.Staff("root", domain.Admin)
		root, bearer, listed := s.SignedIn(admin), s.Login(admin), plantGrants(s, app, 510, 0)
		preview := root.Visit("/admin/audit/revoke?app="+app.ClientID).Want(200, "Live grants that match: 510")
		plantGrants(s, app, 1, 0)

		release := holdAfterFirstBatch(s)
		page := root.Press(preview, "Revoke them", "reason", "leak").Want(200, "of 510", "running")
		rig.Equal(t, "the page's refresh", page.Header.Get("Refresh"), "2")
		id := get(s, bearer, "/revocations").Want(200).Field("items", 0, "id")
		rig.Eventually(t, "the first batch is revoked", func() bool { return s.Count("GrantRevoked") == 200 })
		s.Stop()
		release()
		if format > domain.Format1 {
			s.DropReadModels()
		}

		s.Clock.Advance(time.Minute)
		s = s.AddNode()
		rig.Eventually(t, "the order is finished", func() bool { return get(s, bearer, "/revocations/"+id).Field("status") == "finished" })
		wantRevoked(s, listed)
		page = root.On(s).Visit("/admin/audit/revocations").Want(200, "Grants revoked: 510")
		rig.Equal(t, "the page's refresh", page.Header.Get("Refresh"), "")
		wantText(t, s.Command("audit", "revocations").Succeeds(), id, "finished", "510 of 510")
		get(s, bearer, "?type=GrantRevoked&order=newest&limit=1").Want(200, `"reason":"leak"`, admin.Email+" revoked a grant")
		rig.Equal(t, "the orders", s.Count("RevocationOrdered"), 1)
	})
}

// holdAfterFirstBatch keeps a revocation from noting any progress, and so from beginning a second batch.
func holdAfterFirstBatch(s *rig.Site) (release func()) {
	rig.Must(s.DB.Exec(s.T.Context(), `ALTER TABLE grantlog_scratch.notes ADD CONSTRAINT held
		CHECK (key NOT LIKE 'revocation:%' OR value LIKE '{"done":0%') NOT VALID`))(s.T)
	return func() {
		rig.Must(s.DB.Exec(s.T.Context(), `ALTER TABLE grantlog_scratch.notes DROP CONSTRAINT held`))(s.T)
	}
}

func TestAnOrderOfFormat1WhoseListIsLostSaysSo(t *testing.T) {
	t.Parallel()
	s := rig.Start(t, rig.LogFormat, "1")
	app, bearer := s.App(nil), s.Login(s.Staff("root", domain.Admin))
	order := rig.Must(s.Node.Revocations.OrderRevocation(t.Context(), domain.Operator, domain.RevocationOrdered{AppID: app.ID}, plantGrants(s, app, 2, 0)))(t)
	rig.Must(s.DB.Exec(t.Context(), `DELETE FROM grantlog_scratch.notes`))(t)
	get(s, bearer, "/revocations/"+order.ID.String()).Want(200, `"status":"unknown"`)
	wantRevoked(s, nil)
}

func TestThePagedAPIGoesOnPastItsFirstPage(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	app, bearer := s.App(nil), s.Login(s.Staff("root", domain.Admin))
	listed, route := plantGrants(s, app, 510, 0), "/api/admin/audit/revoke?app="+app.ClientID
	next := s.API(bearer, "POST", route, nil).Want(200, `"revoked":true`).Field("next")
	s.API(bearer, "POST", route+"&cursor="+next, nil).Want(200, `"next":null`)
	wantRevoked(s, listed)
}
