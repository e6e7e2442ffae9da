package portal_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
)

// endpoint answers every webhook with the status that it holds.
func endpoint(t *testing.T, first int32) (url string, status *atomic.Int32) {
	status = new(atomic.Int32)
	status.Store(first)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(int(status.Load())) }))
	t.Cleanup(server.Close)
	return server.URL, status
}

// await reloads a page until it shows a phrase.
func await(a *rig.Agent, route, phrase string) (page rig.Reply) {
	a.T.Helper()
	rig.Eventually(a.T, route+" shows "+phrase, func() bool {
		page = a.Visit(route)
		return strings.Contains(page.Text(), phrase)
	})
	return page
}

func TestSendingATestAndRedeliveringIt(t *testing.T) {
	s := start(t)
	ada, root := s.User("ada"), s.Staff("root", domain.Admin)
	dev, admin := s.SignedIn(ada), s.SignedIn(root)
	app := register(dev)
	route := inPortal(app) + "/webhooks"
	url, _ := endpoint(t, http.StatusAccepted)
	dev.Press(follow(dev, dev.Visit(route), "Set a webhook URL"), "Save settings", "webhook_url", url)

	dev.Press(dev.Visit(route).Want(http.StatusOK, "Endpoint untested", "Nothing has been sent yet."), "Send a test").Want(http.StatusOK, "oauth.test")
	page := await(dev, route, "oauth.test delivered").Want(http.StatusOK, "1 attempt · HTTP 202 in")
	dev.Press(page, "Redeliver").Want(http.StatusOK, "on its way again")
	wantEvent(s, "RedeliveryRequested", ada, "")
	await(dev, route, "2 attempts")

	page = admin.Press(admin.Visit(inConsole(app)+"/webhooks"), "Send a test")
	wantEvent(s, "TestWebhookRequested", root, "")
	rig.Equal(t, "the number of deliveries", page.Find("#deliveries li").Length(), 2)

	other := register(dev, "webhook_url", url)
	notIts := inPortal(other) + "/webhooks/" + page.Find("#deliveries .hint code").First().Text() + "/redeliver"
	post(dev, notIts, rig.Form("form_token", formToken(dev))).Want(http.StatusNotFound, "no such delivery")
}

func TestRedeliveringAllThatFailed(t *testing.T) {
	s := start(t)
	dev := s.SignedIn(s.User("ada"))
	url, status := endpoint(t, http.StatusBadGateway)
	app := register(dev, "webhook_url", url, "skip_webhook_wait", "on")
	route := inPortal(app) + "/webhooks"
	dev.Press(dev.Authorize(app), "Deny")
	await(dev, route, "HTTP 502").Want(http.StatusOK, "Endpoint failing", "oauth.denied pending", "next attempt")

	s.Clock.Advance(domain.RetryPeriod + time.Minute)
	page := await(dev, route, "oauth.denied failed")
	status.Store(http.StatusOK)
	dev.Press(page, "Redeliver all failed").Want(http.StatusOK, "on their way again")
	await(dev, route, "oauth.denied delivered").Want(http.StatusOK, "Endpoint healthy", "HTTP 200")
}

func TestARetryAfterIsShownUntilItEnds(t *testing.T) {
	s := start(t)
	ada := s.User("ada")
	var calls atomic.Int64
	receiver := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		if calls.Add(1) == 1 {
			w.Header().Set("Retry-After", "3600")
			w.WriteHeader(http.StatusTooManyRequests)
		}
	}))
	t.Cleanup(receiver.Close)
	dev := s.SignedIn(ada)
	app := register(dev, "webhook_url", receiver.URL)
	route := inPortal(app) + "/webhooks"
	dev.Press(dev.Visit(route), "Send a test")
	dev.Press(await(dev, route, "Endpoint failing").Want(http.StatusOK, "deliveries wait until"), "Redeliver")
	await(dev, route, "Endpoint held").Want(http.StatusOK, "deliveries wait until")
	s.API(s.Login(ada), http.MethodGet, "/api/oauth/my-apps/"+app.ID.String()+"/deliveries", nil).Want(http.StatusOK, `"status":"held"`, "held_until")
	s.Clock.Advance(time.Hour)
	await(dev, route, "Endpoint healthy")
}
