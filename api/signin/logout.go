package signin

import (
	"cmp"
	"errors"
	"net/http"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/api/oauth"
	"github.com/grantlog/grantlog/api/ui"
	"github.com/grantlog/grantlog/api/wire"
	"github.com/grantlog/grantlog/domain"
)

// logOut answers an app's request to sign the user out. Any site can send a
// browser here, so the user must confirm unless the hint names this browser's own session.
func (p pages) logOut(v *ui.Visit) error {
	request, app, err := p.readLogout(v)
	if err != nil {
		return err
	}
	if v.R.Method == http.MethodPost && v.Session == uuid.Nil && v.R.Header.Get("Sec-Fetch-Site") == "cross-site" {
		return v.Redirect(logoutRoute(oauth.LogoutRoute, request, v.Params.Get("id_token_hint"))) // The cookie will come with the GET.
	}
	v.Login, err = p.Sessions.Check(v.Ctx, v.Session)
	if err != nil && !errors.Is(err, domain.ErrSignedOut) {
		return err
	}
	if v.SignedIn() && !request.Proves(v.Login.User, v.Sessions()) {
		v.LeavesSite = true
		return v.Render("logout", map[string]any{"App": app, "Action": logoutRoute("/signout", request, "")})
	}
	// The browser may have withheld its cookie, as it does in another site's frame.
	if err := p.SignIn.SignOut(v.Ctx, request.Hint.SessionID); err != nil {
		return err
	}
	if app.Unverified() && !v.SignedIn() { // As for commands.NeedsClick.
		request.RedirectURI = ""
	}
	return p.finishLogout(v, request)
}

// signOut takes our own form, which may carry an app's request.
func (p pages) signOut(v *ui.Visit) error {
	request, _, err := p.readLogout(v)
	if err := cmp.Or(v.CheckForm(), err); err != nil {
		return err
	}
	return p.finishLogout(v, request)
}

func (p pages) readLogout(v *ui.Visit) (request domain.LogoutRequest, app domain.App, err error) {
	request = domain.LogoutRequest{ClientID: v.Params.Get("client_id"), RedirectURI: v.Params.Get("post_logout_redirect_uri"), State: v.Params.Get("state")}
	request.Hint, err = p.Tokens.ReadHint(v.Ctx, v.Params.Get("id_token_hint"))
	if err = cmp.Or(v.Params.Err(), err); err == nil && request.AppID() != "" {
		app, err = p.Core.AppByClientID(v.Ctx, request.AppID())
	}
	if err == nil {
		err = request.Check(app)
		p.Failures.NoteRequest(v.Ctx, app, "logout", request.RedirectURI, err)
	}
	return request, app, err
}

func logoutRoute(path string, request domain.LogoutRequest, hint string) string {
	return wire.WithQuery(path, "client_id", request.AppID(), "post_logout_redirect_uri", request.RedirectURI, "state", request.State, "id_token_hint", hint)
}

func (p pages) finishLogout(v *ui.Visit, request domain.LogoutRequest) error {
	if err := v.SignOut(); err != nil {
		return err
	}
	http.SetCookie(v.W, p.Site.AccessCookie("", 0)) // Its grant may outlive the session.
	if request.RedirectURI == "" {
		return v.Done("/signin", "You are signed out.")
	}
	return v.Leave(wire.WithQuery(request.RedirectURI, "state", request.State))
}
