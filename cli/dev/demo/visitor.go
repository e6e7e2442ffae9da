package demo

import (
	"context"
	"crypto/rand"
	"errors"
	"net/http"
	"net/url"
	"sync"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
)

// visitor is one browser's session with the app.
type visitor struct {
	sync.Mutex
	state, nonce, verifier string

	subject string
	token   *oauth2.Token
	// spent is the refresh token before the present one.
	spent string

	// cursor is how far the audit trail has been read for this visitor.
	cursor string
	events []event

	notice, problem string
}

// call is a visitor's request, with the means to answer it.
type call struct {
	*visitor
	ctx      context.Context
	r        *http.Request
	provider *oidc.Provider
	oauth    *oauth2.Config
}

func (a *app) forVisitor(serve func(http.ResponseWriter, call) error) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		c := call{visitor: a.visitorOf(w, r), ctx: a.calling(r.Context()), r: r}
		c.Lock()
		defer c.Unlock()
		var err error
		if c.provider, c.oauth, err = a.discover(c.ctx); err == nil {
			err = serve(w, c)
		}
		if err != nil {
			demoPage.Render(w, http.StatusBadGateway, view{Problem: describe(err)})
		}
	}
}

// step runs an action, then goes to the main page, which tells how it went.
func (a *app) step(action func(call) (notice string, err error)) http.HandlerFunc {
	return a.forVisitor(func(w http.ResponseWriter, c call) error {
		if notice, err := action(c); err != nil {
			c.problem = describe(err)
		} else {
			c.notice = notice
		}
		http.Redirect(w, c.r, Path+"/", http.StatusSeeOther)
		return nil
	})
}

func describe(err error) string {
	if refusal, ok := errors.AsType[*oauth2.RetrieveError](err); ok && refusal.ErrorCode != "" {
		return "Grantlog answered " + refusal.ErrorCode + ": " + refusal.ErrorDescription + "."
	}
	return "That did not work: " + err.Error() + "."
}

func (a *app) visitorOf(w http.ResponseWriter, r *http.Request) *visitor {
	issuer, _ := url.Parse(a.Issuer) // The server has checked it.
	name := "demo_" + issuer.Port()  // Cookies ignore ports, and two servers may share this host.
	if cookie, err := r.Cookie(name); err == nil {
		if known, found := a.visitors.Get(cookie.Value); found {
			return known
		}
	}
	id, fresh := rand.Text(), &visitor{}
	a.visitors.Add(id, fresh)
	http.SetCookie(w, &http.Cookie{Name: name, Value: id, Path: Path, HttpOnly: true, SameSite: http.SameSiteLaxMode})
	return fresh
}
