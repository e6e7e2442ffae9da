// Package portal_test uses the developer portal and the admin console as people do.
package portal_test

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"mime/multipart"
	"net/http"
	"strings"
	"testing"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/internal/journal"
)

func TestMain(m *testing.M) { rig.Main(m) }

const guardedScope = "orders:read"

// start makes a site whose catalogue has a scope that needs approval.
func start(t *testing.T, settings ...string) *rig.Site {
	t.Helper()
	t.Parallel()
	s := rig.Start(t, settings...)
	scope := domain.Scope{Name: guardedScope, Description: "See your orders", NeedsApproval: true}
	rig.Must(s.Node.Apps.AddScope(t.Context(), domain.Operator, scope))(t)
	return s
}

// register fills in the form for an app called Shop, with pairs of name and value on top.
func register(dev *rig.Agent, typed ...string) rig.App {
	dev.T.Helper()
	typed = append([]string{"client_name", "Shop", "redirect_uris", rig.Callback}, typed...)
	return registered(dev, dev.Press(dev.Visit("/developer/new"), "Register app", typed...))
}

// registered reads the app from the page that follows its registration.
func registered(dev *rig.Agent, page rig.Reply) rig.App {
	dev.T.Helper()
	page.Want(http.StatusOK, "The app is registered.")
	app := rig.Must(dev.Node.Core.FindApp(dev.T.Context(), page.Find("#client-id").Text()))(dev.T)
	dev.Secret(page.Find("#secret").Text())
	return rig.App{App: app, Secret: page.Find("#secret").Text()}
}

func inPortal(app rig.App) string  { return "/developer/apps/" + app.ID.String() }
func inConsole(app rig.App) string { return "/admin/apps/" + app.ID.String() }
func userPage(u rig.User) string   { return "/admin/users/" + u.ID.String() }

func stored(s *rig.Site, app rig.App) domain.App {
	s.T.Helper()
	return rig.Must(s.Node.Core.App(s.T.Context(), app.ID))(s.T)
}

// follow opens the link with a text or an aria-label.
func follow(a *rig.Agent, page rig.Reply, label string) rig.Reply {
	a.T.Helper()
	for _, link := range page.Find("main a[href]").EachIter() {
		if strings.TrimSpace(link.Text()) == label || link.AttrOr("aria-label", "") == label {
			return a.Visit(rig.Must(page.URL.Parse(link.AttrOr("href", "")))(a.T).String())
		}
	}
	a.T.Fatalf("want a link %q, but %s", label, page)
	return page
}

// upload is Press with a file chosen for the logo.
func upload(a *rig.Agent, page rig.Reply, label string, file []byte, typed ...string) rig.Reply {
	a.T.Helper()
	plain := a.Submission(page, label, typed...)
	rig.Check(a.T, plain.ParseForm())
	plain.PostForm.Del("logo")
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	for name, values := range plain.PostForm {
		for _, value := range values {
			rig.Check(a.T, form.WriteField(name, value))
		}
	}
	rig.Must(rig.Must(form.CreateFormFile("logo", "logo.png"))(a.T).Write(file))(a.T)
	rig.Check(a.T, form.Close())
	reply := a.Do(a.Request(http.MethodPost, plain.URL.String(), body.String(), "Content-Type", form.FormDataContentType()))
	if reply.Status == http.StatusSeeOther {
		return a.Visit(reply.Location().String())
	}
	return reply
}

// logo is a PNG of a white ring on orange.
func logo(t testing.TB) []byte {
	const size = 224
	picture := image.NewPaletted(image.Rect(0, 0, size, size), color.Palette{color.RGBA{R: 0xe8, G: 0x59, B: 0x0c, A: 0xff}, color.White})
	for i := range picture.Pix {
		x, y := i%size-size/2, i/size-size/2
		if distance := x*x + y*y; distance > 36*36 && distance < 64*64 {
			picture.Pix[i] = 1
		}
	}
	var file bytes.Buffer
	rig.Check(t, png.Encode(&file, picture))
	return file.Bytes()
}

// wantError ends the test unless a problem stands in the element that describes the field.
func wantError(t testing.TB, page rig.Reply, field, phrase string) {
	t.Helper()
	page.Want(http.StatusUnprocessableEntity, "Check the marked fields.")
	help := page.Find("[name="+field+"]").Closest("[aria-describedby]").AttrOr("aria-describedby", "none")
	if got := page.Find("#" + help + " .field-error").Text(); !strings.Contains(got, phrase) {
		t.Fatalf("beside %s stands %q, want %q: %s", field, got, phrase, page)
	}
}

func wantNone(t testing.TB, page rig.Reply, selector string) {
	t.Helper()
	if page.Find(selector).Length() > 0 {
		t.Fatalf("want no %s, but %s", selector, page)
	}
}

// wantEvent ends the test unless the newest event of a type names the user and their reason.
func wantEvent(s *rig.Site, eventType string, by rig.User, reason string) {
	s.T.Helper()
	var newest journal.Entry
	for _, entry := range s.Events() {
		if journal.TypeOf(entry.Event) == eventType {
			newest = entry
		}
	}
	rig.Equal(s.T, "the actor of "+eventType, newest.ActorID, by.ID)
	rig.Equal(s.T, "the reason of "+eventType, newest.Reason, reason)
}
