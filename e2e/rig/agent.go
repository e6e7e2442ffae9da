package rig

import (
	"maps"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"regexp"
	"strings"

	"github.com/PuerkitoBio/goquery"
)

// Agent is a browser without a screen: it keeps cookies, fills in forms, and
// follows redirects as long as they stay on the server.
type Agent struct {
	*Site
	jar http.CookieJar
}

// Agent returns a browser that has never been here.
func (s *Site) Agent() *Agent { return &Agent{Site: s, jar: Must(cookiejar.New(nil))(s.T)} }

// SignedIn returns a browser in which the user has signed in.
func (s *Site) SignedIn(user User) *Agent {
	s.T.Helper()
	a := s.Agent()
	a.SignIn(a.Visit("/signin"), user).Want(http.StatusOK, user.Email)
	return a
}

// On is the same browser, going to another node.
func (a *Agent) On(s *Site) *Agent { return &Agent{Site: s, jar: a.jar} }

// Cookies is what the browser would send to the server.
func (a *Agent) Cookies() []*http.Cookie {
	return a.jar.Cookies(a.Request(http.MethodGet, "/", "").URL)
}

// Do sends one request with the browser's cookies.
func (a *Agent) Do(request *http.Request) Reply { return a.send(a.jar, request) }

// Visit opens a route or a URL.
func (a *Agent) Visit(route string) Reply {
	a.T.Helper()
	return a.follow(a.Do(a.Request(http.MethodGet, route, "")))
}

func (a *Agent) follow(reply Reply) Reply {
	a.T.Helper()
	if !strings.HasPrefix(reply.Header.Get("Location"), "/") {
		return reply
	}
	return a.Visit(reply.Location().String())
}

// Press presses the button with a text or an aria-label on a page, after
// typing pairs of name and value into its form.
func (a *Agent) Press(page Reply, label string, typed ...string) Reply {
	a.T.Helper()
	return a.follow(a.Do(a.Submission(page, label, typed...)))
}

// Submission is the request that Press would send.
func (a *Agent) Submission(page Reply, label string, typed ...string) *http.Request {
	a.T.Helper()
	button := page.Find("form button").FilterFunction(func(_ int, b *goquery.Selection) bool {
		return strings.TrimSpace(b.Text()) == label || b.AttrOr("aria-label", "") == label
	}).First()
	if button.Length() == 0 {
		a.T.Fatalf("want a button %q, but %s", label, page)
	}
	form := button.Closest("form")
	values := valuesOf(form, button)
	for i := 0; i < len(typed); i += 2 {
		values.Del(typed[i])
	}
	maps.Copy(values, Form(typed...))
	action := Must(page.URL.Parse(button.AttrOr("formaction", form.AttrOr("action", ""))))(a.T)
	if form.AttrOr("method", "get") == "get" {
		action.RawQuery = values.Encode()
		return a.Request(http.MethodGet, action.String(), "")
	}
	return a.Request(http.MethodPost, action.String(), values.Encode(), "Content-Type", "application/x-www-form-urlencoded", "Sec-Fetch-Site", "same-origin")
}

func valuesOf(form, pressed *goquery.Selection) url.Values {
	values := url.Values{}
	form.Find("input, textarea, select").AddSelection(pressed).Filter("[name]").Each(func(_ int, control *goquery.Selection) {
		name := control.AttrOr("name", "")
		switch {
		case control.Is("textarea"):
			values.Add(name, control.Text())
		case control.Is("select"):
			values.Add(name, control.Find("option[selected]").AddSelection(control.Find("option")).First().AttrOr("value", ""))
		case !control.Is("[type=checkbox], [type=radio]") || control.Is("[checked]"):
			values.Add(name, control.AttrOr("value", ""))
		}
	})
	return values
}

// SignIn fills in a sign-in page.
func (a *Agent) SignIn(page Reply, user User) Reply {
	a.T.Helper()
	return a.Press(page, "Sign in", "email", user.Email, "password", user.Password)
}

// Find selects elements of a page.
func (r Reply) Find(selector string) *goquery.Selection {
	return Must(goquery.NewDocumentFromReader(strings.NewReader(r.Body)))(r.t).Find(selector)
}

var formKey = regexp.MustCompile(`name="form_key" value="\w+"`)

// WithoutFormKeys is the body, less what is random in every page.
func (r Reply) WithoutFormKeys() string { return formKey.ReplaceAllString(r.Body, "") }

// Text is what a page shows, on one line, or any other body as it is.
func (r Reply) Text() string {
	if !strings.HasPrefix(r.Header.Get("Content-Type"), "text/html") {
		return r.Body
	}
	return strings.Join(strings.Fields(r.Find("body").Text()), " ")
}
