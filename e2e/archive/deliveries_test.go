package archive_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/grantlog/grantlog/archiver"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/webhook"
)

func archiveNow(s *rig.Site) archiver.Outcome {
	s.T.Helper()
	s.Seal()
	return rig.Must(s.Node.Archiver.Archive(s.T.Context(), archiver.Order{By: domain.Operator}))(s.T)
}

func TestTheHorizonWaitsForAPendingWebhookWhichARebuildThenKeeps(t *testing.T) {
	onBothLogs(t, func(t *testing.T, s *rig.Site) {
		receiver, ada := s.Receiver(nil), s.SignedIn(s.User("ada"))
		s.Seal() // The session is archived, and the code that depends on it is not.
		receiver.Answer(func(webhook.Event) int { return http.StatusServiceUnavailable })
		ada.Code(receiver.App)

		outcome := archiveNow(s)
		rig.Equal(t, "the files", outcome.Files, 1)
		rig.Equal(t, "whether the delivery is named in: "+outcome.HeldBy, strings.Contains(outcome.HeldBy, "(oauth.authorized)"), true)
		wantSound(s)
		rebuild(s)
		var delivered atomic.Int64
		receiver.Answer(func(webhook.Event) int {
			delivered.Add(1)
			return http.StatusNoContent
		})
		s.Archive()
		rebuild(s)
		rig.Equal(t, "the times that it was delivered", delivered.Load(), 1)
		rig.Equal(t, "the endpoint", rig.Must(s.Node.Dispatcher.Endpoint(t.Context(), domain.Operator, receiver.App.App))(t).Status, domain.EndpointIsHealthy)
	})
}

func TestAPausedEndpointStaysPausedAndItsFailuresStayFailed(t *testing.T) {
	s := start(t)
	var attempts atomic.Int64
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		attempts.Add(1)
		w.WriteHeader(http.StatusServiceUnavailable)
	}))
	defer server.Close()
	app, user := s.App(func(a *domain.AppSettings) { a.WebhookURL = server.URL }), s.User("ada")
	endpoint := func() (domain.EndpointStatus, int) {
		found := rig.Must(s.Node.Dispatcher.Endpoint(t.Context(), domain.Operator, app.App))(t)
		return found.Status, found.Pending
	}
	s.SignedIn(user).Code(app)
	rig.Eventually(t, "the endpoint is paused", func() bool {
		s.Clock.Advance(day)
		status, _ := endpoint()
		return status == domain.EndpointIsPaused
	})
	s.Seal()
	s.Clock.Advance(day)
	s.SignedIn(user).Code(app)
	before := attempts.Load()
	rig.Eventually(t, "the pause is archived", func() bool {
		return rig.Must(s.Node.Archiver.Archive(t.Context(), archiver.Order{By: domain.Operator}))(t).Files > 0
	})

	wantSound(s)
	rebuild(s)
	status, pending := endpoint()
	rig.Equal(t, "the status", status, domain.EndpointIsPaused)
	rig.Equal(t, "the pending webhooks", pending, 0)
	rig.Equal(t, "the attempts", attempts.Load(), before)
}

func TestAnAppHearsOfTheEndOfASessionThatWasCarriedForward(t *testing.T) {
	s := start(t)
	var notices atomic.Int64
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { notices.Add(1) }))
	defer server.Close()
	app, ada := s.App(func(a *domain.AppSettings) { a.BackChannelLogoutURI = server.URL }), s.SignedIn(s.User("ada"))
	ada.Grant(app)
	for range 2 {
		s.Archive()
		wantSound(s)
		rebuild(s)
	}

	ada.Press(ada.Visit("/account"), "Sign out")
	s.Archive()
	wantSound(s)
	rebuild(s)
	s.Archive()
	rig.Equal(t, "the notices", notices.Load(), 1)
}

func TestMailThatNoNodeCanSendDoesNotHoldTheHorizon(t *testing.T) {
	s := start(t, "GRANTLOG_SMTP_URL", "")
	ada := s.User("ada")
	browser := s.SignedIn(ada)
	browser.Press(browser.Visit("/account"), "Change password", "current_password", ada.Password, "password", ada.Password+"2")
	rig.Equal(t, "the changes", s.Count("PasswordChanged"), 1)

	rig.Equal(t, "what holds it", archiveNow(s).HeldBy, "")
	wantSound(s)
}
