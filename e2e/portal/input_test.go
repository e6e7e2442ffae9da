package portal_test

import (
	"bytes"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
)

func TestAProblemStandsBesideItsFieldAndTheInputStays(t *testing.T) {
	s := start(t)
	dev := s.SignedIn(s.User("ada"))
	form := dev.Visit("/developer/new")
	for _, c := range []struct{ field, value, problem string }{
		{"client_name", " ", "is required"},
		{"client_uri", "javascript:alert(1)", "must start with https://"},
		{"logo_uri", "javascript:alert(1)", "must start with https://"},
		{"logo_uri", "http://shop.example/logo.png", "must start with https://"},
		{"webhook_url", "javascript:alert(1)", "must start with https://"},
		{"redirect_uris", "JavaScript:alert(1)", "Redirect URIs"},
		{"post_logout_redirect_uris", "javascript:alert(1)", "Sign-out redirect URIs"},
		{"default_redirect_uri", "https://shop.example/other", "must be one of the redirect URIs"},
		{"access_token_seconds", "an hour", "must be a whole number"},
		{"refresh_grace_seconds", "61", "must be from 0 to 60"},
	} {
		page := dev.Press(form, "Register app", "client_name", "Shop", "redirect_uris", rig.Callback, "scope", "github", c.field, c.value)
		wantError(t, page, c.field, c.problem)
		control := page.Find("#" + c.field + "[aria-invalid][autofocus]")
		rig.Equal(t, "what the focused "+c.field+" holds", control.AttrOr("value", control.Text()), c.value)
		rig.Equal(t, "the ticked scope", page.Find("[name=scope][checked]").AttrOr("value", ""), "github")
		wantNone(t, page, "details:not([open]) .field-error")
	}
	rig.Equal(t, "the number of apps", s.Count("AppRegistered"), 0)
}

func TestMarkupStaysText(t *testing.T) {
	const markup = `"><script>alert(1)</script><img src=x onerror=alert(1)>`
	s := start(t)
	ada := s.User("ada")
	dev, admin := s.SignedIn(ada), s.SignedIn(s.Staff("root", domain.Admin))
	app := register(dev, "client_name", markup)
	dev.Code(app)
	dev.Press(dev.Visit(inPortal(app)+"/scopes"), "Send request", "scopes", guardedScope, "reason", markup)
	admin.Press(admin.Visit("/admin/scopes/new"), "Save scope", "name", "<b>", "description", markup)
	admin.Press(admin.Visit("/admin/users/new"), "Create user", "email", "eve@people.example", "name", markup, "password", "a long password")
	pages := []rig.Reply{dev.Authorize(app, "prompt", "consent")}
	pages = append(pages, admin.Press(admin.Visit(inConsole(app)+"/suspend"), "Suspend app", "reason", markup))

	for _, tab := range []string{"", "/quickstart", "/scopes", "/webhooks", "/failures", "/settings", "/rotate", "/delete"} {
		pages = append(pages, dev.Visit(inPortal(app)+tab), admin.Visit(inConsole(app)+tab))
	}
	for _, route := range []string{"/admin", "/admin/apps", "/admin/users", userPage(ada), "/admin/scopes"} {
		pages = append(pages, admin.Visit(route))
	}
	for _, page := range append(pages, dev.Press(dev.Visit("/developer"), "Search", "q", markup)) {
		wantNone(t, page.Want(http.StatusOK, markup), "script, [onerror], b")
	}
}

func TestUploadingALogo(t *testing.T) {
	s := start(t)
	dev := s.SignedIn(s.User("ada"))
	form, typed := dev.Visit("/developer/new"), []string{"client_name", "Shop", "redirect_uris", rig.Callback}

	for problem, file := range map[string][]byte{
		"must be a PNG, JPEG, GIF or WebP": []byte(`<svg xmlns="http://www.w3.org/2000/svg" onload="alert(1)"/>`),
		"must be at most 256 KiB":          append(logo(t), bytes.Repeat([]byte{0}, 2<<20)...),
	} {
		page := upload(dev, form, "Register app", file, typed...)
		wantError(t, page, "logo", problem)
		rig.Equal(t, "the name", page.Find("#client_name").AttrOr("value", ""), "Shop")
	}

	wantError(t, upload(dev, form, "Register app", logo(t)), "logo", "must be chosen again")
	upload(dev, form, "Register app", logo(t), "client_name", strings.Repeat("x", 400<<10)).Want(http.StatusRequestEntityTooLarge, "320 KiB")

	app := registered(dev, upload(dev, form, "Register app", logo(t), typed...))
	served := s.Get(dev.Authorize(app).Find("img.avatar").AttrOr("src", "/none")).Want(http.StatusOK)
	rig.Equal(t, "the logo", served.Body, string(logo(t)))
	rig.Equal(t, "its type", served.Header.Get("Content-Type"), "image/png")

	settings := dev.Visit(inPortal(app) + "/settings")
	upload(dev, settings, "Save settings", nil, "client_name", "Bazaar").Want(http.StatusOK, "Bazaar")
	rig.Equal(t, "the logo after another change", stored(s, app).LogoHash, app.LogoHash)
	wantNone(t, dev.Press(dev.Visit(inPortal(app)+"/settings"), "Save settings", "remove_logo", "on").Want(http.StatusOK), "img.avatar")
}

func TestTheOperatorsBrand(t *testing.T) {
	file := filepath.Join(t.TempDir(), "logo.png")
	rig.Check(t, os.WriteFile(file, logo(t), 0o600))
	s := start(t, "GRANTLOG_SITE_NAME", "Acme <ID>", "GRANTLOG_SITE_LOGO", file, "GRANTLOG_SITE_ACCENT", "#fc0")
	admin := s.SignedIn(s.Staff("root", domain.Admin))

	for _, page := range []rig.Reply{s.Get("/signin"), admin.Visit("/developer"), admin.Visit("/admin")} {
		rig.Equal(t, "the site's name", page.Find(".brand").Text(), "Acme <ID>")
		rig.Equal(t, "its logo", s.Get(page.Find(".brand img").AttrOr("src", "/none")).Body, string(logo(t)))
		s.Get(page.Find("[rel=stylesheet]").AttrOr("href", "/none")).Want(http.StatusOK, "--accent: #ffcc00; --on-accent: #000000;")
		rig.Equal(t, "whether our own name shows", strings.Contains(page.Body, "Grantlog"), false)
	}
}
