package demo

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"encoding/json"
	"net/http"
	"strings"

	"golang.org/x/oauth2"

	"github.com/grantlog/grantlog/cli/dev/demo/page"
)

//go:embed demo.html
var demoHTML string

var demoPage = page.New(demoHTML)

type view struct {
	Notice, Problem string
	Tokens          []shownToken
	// UserInfo is empty once the server no longer accepts the access token.
	UserInfo string
	CanReuse bool
	Events   []event
	Hooks    []hook
}

type shownToken struct{ Name, Text, Claims string }

func (a *app) show(w http.ResponseWriter, c call) error {
	if c.subject != "" { // The cursor waits at the start of the sign-in until it is known whose events to show.
		if err := a.trail.follow(c.ctx, c.visitor); err != nil {
			return err
		}
	}
	v := view{Notice: c.notice, Problem: c.problem, CanReuse: c.spent != "", Events: c.events, Hooks: a.hooks.about(c.subject)}
	c.notice, c.problem = "", ""
	if token := c.token; token != nil {
		v.Tokens = []shownToken{shown("ID token", idToken(token)), shown("Access token", token.AccessToken), shown("Refresh token", token.RefreshToken)}
		var claims json.RawMessage
		if info, err := c.provider.UserInfo(c.ctx, oauth2.StaticTokenSource(token)); err == nil && info.Claims(&claims) == nil {
			v.UserInfo = indent(claims)
		}
	}
	demoPage.Render(w, http.StatusOK, v)
	return nil
}

func shown(name, text string) shownToken {
	token := shownToken{Name: name, Text: text}
	if parts := strings.Split(text, "."); len(parts) == 3 {
		claims, _ := base64.RawURLEncoding.DecodeString(parts[1]) // Only for show.
		token.Claims = indent(claims)
	}
	return token
}

func indent(compact []byte) string {
	var indented bytes.Buffer
	if json.Indent(&indented, compact, "", "  ") != nil {
		return string(compact)
	}
	return indented.String()
}
