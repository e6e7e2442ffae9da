package accounts_test

import (
	"net/http"
	"testing"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
)

func TestAnErrorPagesHeadingNamesWhatWentWrong(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	app, deleted, a, guest := s.App(nil), s.App(nil), s.SignedIn(s.User("ada")), s.Agent()
	consent, signIn := a.Authorize(deleted), guest.Authorize(deleted)
	s.API(s.Login(s.Staff("boss", domain.Admin)), http.MethodDelete, "/api/admin/apps/"+deleted.ID.String(), nil)

	for name, c := range map[string]struct {
		page    rig.Reply
		status  int
		heading string
	}{
		"allowing a deleted app":       {a.Press(consent, "Allow"), 400, "This app is not available"},
		"signing in to a deleted app":  {guest.Visit(signIn.URL.String()), 400, "This app is not available"},
		"a request from a deleted app": {a.Authorize(deleted), 400, "This app is not available"},
		"a stray redirect URI":         {a.Authorize(app, "redirect_uri", "https://other.example/"), 400, "This app is not set up correctly"},
		"a dead link":                  {guest.Visit("/link?token=none"), 410, "This link no longer works"},
		"an unknown page":              {a.Visit("/nowhere"), 404, "There is nothing here"},
		"a form's own address":         {a.Visit("/account/password"), 405, "This page cannot be opened that way"},
		"the console":                  {a.Visit("/admin"), 403, "That is not allowed"},
	} {
		rig.Equal(t, "the heading for "+name, c.page.Want(c.status).Find("h1").Text(), c.heading)
	}
}
