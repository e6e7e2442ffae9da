package browsertest

import (
	"fmt"
	"html"
	"image/png"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

const head = `<!doctype html><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">`

const form = head + `
<style>.dark { display: none } @media (prefers-color-scheme: dark) { .dark { display: block } }</style>
<p class="dark">Good evening</p>
<a href="/">Send</a>
<form method="post" action="/send" enctype="multipart/form-data">
  <input name="name" value="old" required>
  <select name="size"><option>small<option>large</select>
  <label><input type="checkbox" name="agree"> I agree</label>
  <input type="file" name="logo">
  <div style="height: 2000px"></div>
  <button name="decision" value="send">Send</button>
</form>`

func TestJourney(t *testing.T) {
	shots := t.TempDir()
	t.Setenv("GRANTLOG_TEST_SCREENSHOTS", shots)
	logo := filepath.Join(t.TempDir(), "logo.txt")
	if err := os.WriteFile(logo, []byte("pixels"), 0o600); err != nil {
		t.Fatal(err)
	}
	app := serve(t, func(w http.ResponseWriter, r *http.Request) {
		w.WriteHeader(http.StatusForbidden)
		fmt.Fprint(w, head, "<p>Got\n", html.EscapeString(r.FormValue("got")))
	})
	app = strings.Replace(app, "127.0.0.1", "localhost", 1)
	site := serve(t, func(w http.ResponseWriter, r *http.Request) {
		file, _, err := r.FormFile("logo")
		if err != nil {
			fmt.Fprint(w, form)
			return
		}
		content, _ := io.ReadAll(file)
		got := []string{r.FormValue("name"), r.FormValue("size"), r.FormValue("agree"), string(content), r.FormValue("decision")}
		http.Redirect(w, r, app+"/done?got="+strings.Join(got, ","), http.StatusSeeOther)
	})

	b := Open(t)
	b.Visit(site)
	if strings.Contains(b.Text(), "Good evening") {
		t.Error("the browser starts in dark mode")
	}
	b.DarkMode(true)
	b.Expect("Good evening")
	b.Screenshot("form")
	b.Fill("name", "Zoë")
	b.Fill("size", "large")
	b.Toggle("I agree")
	b.Upload("logo", logo)
	b.Click("Send")
	b.Expect("Got Zoë,large,on,pixels,send")
	if !strings.HasPrefix(b.URL(), app+"/done?") {
		t.Errorf("ended at %s, want %s/done", b.URL(), app)
	}
	b.Back()
	b.Click(`a[href="/"]`)
	b.Expect("I agree", "Good evening")

	for name, width := range map[string]int{"form-phone.png": 390, "form-desktop.png": 1280} {
		file, err := os.Open(filepath.Join(shots, name))
		if err != nil {
			t.Fatal(err)
		}
		size, err := png.DecodeConfig(file)
		file.Close()
		if err != nil || size.Width != width || size.Height < 2000 {
			t.Errorf("%s is %d by %d (%v), want %d wide and the whole page", name, size.Width, size.Height, err, width)
		}
	}
}

func TestFaultyPagesFailTheTest(t *testing.T) {
	t.Setenv("GRANTLOG_TEST_SCREENSHOTS", "")
	site := serve(t, func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/policy":
			w.Header().Set("Content-Security-Policy", "default-src 'none'")
			fmt.Fprint(w, head, "<style>p { color: red }</style>")
		case "/script":
			fmt.Fprint(w, head, `<script>console.error("complaint"); missing()</script>`)
		case "/wide":
			fmt.Fprint(w, head, `<div style="width: 500px">Wide</div>`)
		default:
			fmt.Fprint(w, form)
		}
	})

	spy := &spy{TB: t}
	b := Open(spy)
	for _, fault := range []struct {
		want    string
		journey func()
	}{
		{"scrolls sideways", func() { b.Visit(site + "/wide"); b.Screenshot("wide") }},
		{`offers ["Send","I agree","Send"]`, func() { b.Visit(site); b.Click("Allow") }},
		{`offers ["name","size","agree","logo"]`, func() { b.Fill("email", "") }},
		{`refuses field "name"`, func() { b.Fill("name", ""); b.Click("Send") }},
		{"elements match", func() { b.Toggle("input") }},
		{`does not show "Welcome"`, func() { b.Expect("Welcome") }},
		{"Content Security Policy", func() { b.Visit(site + "/policy"); b.checkConsole() }},
		{"missing is not defined", func() { b.Visit(site + "/script"); b.checkConsole() }},
		{"complaint", b.checkConsole},
	} {
		failures := spy.watch(fault.journey)
		if !slices.ContainsFunc(failures, func(failure string) bool { return strings.Contains(failure, fault.want) }) {
			t.Errorf("failures %q do not say %q", failures, fault.want)
		}
	}
}

func TestMissingChromiumIsSkippedExceptInCI(t *testing.T) {
	usual := chromiumNames
	chromiumNames = []string{"no-such-browser"}
	t.Cleanup(func() { chromiumNames = usual })
	t.Setenv("GRANTLOG_TEST_CHROMIUM", "")

	for ci, want := range map[string]string{"": "skipped", "true": "CI skips nothing"} {
		t.Setenv("CI", ci)
		spy := &spy{TB: t}
		if got := spy.watch(func() { Open(spy) }); len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("with CI=%q the outcome is %q, want %q", ci, got, want)
		}
	}
}

func serve(t *testing.T, handler http.HandlerFunc) string {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.URL
}

// spy is a test whose failures are collected instead of reported.
type spy struct {
	testing.TB
	watching bool
	outcomes []string
}

// watch returns the outcomes of a journey, which may end its goroutine.
func (s *spy) watch(journey func()) []string {
	s.outcomes, s.watching = nil, true
	defer func() { s.watching = false }()
	done := make(chan struct{})
	go func() {
		defer close(done)
		journey()
	}()
	<-done
	return s.outcomes
}

func (s *spy) Errorf(format string, args ...any) {
	s.outcomes = append(s.outcomes, fmt.Sprintf(format, args...))
}

func (s *spy) Fatalf(format string, args ...any) {
	if !s.watching {
		s.TB.Fatalf(format, args...)
	}
	s.Errorf(format, args...)
	runtime.Goexit()
}

func (s *spy) Fatal(args ...any) { s.Fatalf("%s", fmt.Sprint(args...)) }

func (s *spy) Skip(args ...any) {
	if !s.watching {
		s.TB.Skip(args...)
	}
	s.Fatal("skipped")
}
