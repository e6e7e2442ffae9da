package archive_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
)

func TestAGrantThatIsRefreshedForYearsLeavesOneSnapshot(t *testing.T) {
	onBothLogs(t, func(t *testing.T, s *rig.Site) {
		app := s.App(nil)
		first := s.SignedIn(s.User("ada")).Grant(app)
		newest := first
		for range 4 {
			for range 9 {
				s.Clock.Advance(20 * day)
				newest = s.Refresh(app, newest.Refresh).Tokens()
			}
			s.Archive()
		}
		story := s.Story(first.Access)
		left := rig.Must(s.Node.Journal.Read(t.Context(), domain.GrantStream(story.ID), eventlog.NoStream))(t)
		rig.Equal(t, "the events left", len(left), 1)
		rig.Equal(t, "its type", journal.TypeOf(left[0].Event), "GrantCarriedForward")
		rig.Equal(t, "the events in its story", len(story.Events), 4+36)

		rebuild(s)
		s.WantLive(app, newest)
		newest = s.Refresh(app, newest.Refresh).Tokens()
		s.Refresh(app, first.Refresh).WantError(http.StatusBadRequest, "invalid_grant")
		rig.Equal(t, "the reuses that were caught", s.Count("ReuseDetected"), 1)
		s.WantDead(app, newest)
		s.Archive()
		s.WantDead(app, newest)
		rebuild(s)
		s.WantDead(app, newest)
		s.Revoke(app, newest.Refresh).Want(http.StatusOK)
		wantSound(s)
	})
}

func TestWhatHadExpiredIsRefusedWhileItsRowIsStillThere(t *testing.T) {
	onBothLogs(t, func(t *testing.T, s *rig.Site) {
		app, ada := s.App(nil), s.SignedIn(s.User("ada"))
		code := ada.Code(app)
		old := s.Exchange(app, code).Tokens()
		newest := s.Refresh(app, old.Refresh).Tokens()
		s.Clock.Advance(31 * day)
		s.Archive()

		s.Exchange(app, code).WantError(http.StatusBadRequest, "invalid_grant")
		s.WantDead(app, old)
		s.WantDead(app, newest)
		s.Revoke(app, newest.Refresh).Want(http.StatusOK)
		ada.Visit("/o/logout?id_token_hint=" + old.ID).Want(http.StatusOK)
	})
}

func TestAPushedRequestCannotBeginItsEndedGrantAgain(t *testing.T) {
	onBothLogs(t, func(t *testing.T, s *rig.Site) {
		app, ada := s.App(nil), s.SignedIn(s.User("ada"))
		pushed := s.Do(s.Request(http.MethodPost, "/o/par", rig.AuthorizationQuery(app), "Authorization", app.Basic(), "Content-Type", "application/x-www-form-urlencoded"))
		route := "/o/authorization?" + rig.Form("client_id", app.ClientID, "request_uri", pushed.Want(http.StatusCreated).Field("request_uri")).Encode()
		page := ada.Visit(route)
		s.Archive()
		tokens := s.Exchange(app, ada.Press(page, "Allow").Location().Query().Get("code")).Tokens()
		s.Revoke(app, tokens.Refresh).Want(http.StatusOK)
		s.Archive()
		rebuild(s)

		ada.Visit(route).Want(http.StatusBadRequest)
		s.WantDead(app, tokens)
	})
}

func TestASessionKeepsItsAddressAndAnAppItsLastUse(t *testing.T) {
	s := start(t)
	app, ada := s.App(nil), s.SignedIn(s.User("ada"))
	s.Revoke(app, ada.Grant(app).Refresh).Want(http.StatusOK)
	s.Clock.Advance(72 * time.Hour)
	account := ada.Visit("/account").Want(http.StatusOK, "127.0.0.1", "Shop").Text()
	for range 2 {
		s.Archive()
		rebuild(s)
		rig.Equal(t, "the account page", ada.Visit("/account").Text(), account)
	}
}

func TestARevocationByFilterReachesGrantsWhoseEventsAreArchived(t *testing.T) {
	c := newScene(start(t))
	c.Archive()
	c.Command("audit", "revoke", "--user", c.ada.Email, "--type", "CodeIssued", "--yes").Succeeds()
	c.WantDead(c.app, c.live)
}
