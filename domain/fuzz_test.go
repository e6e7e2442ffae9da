package domain

import (
	"net/url"
	"slices"
	"testing"
)

func FuzzARedirectDiffersInNothingButALoopbackPort(f *testing.F) {
	registered := []string{"https://shop.example/cb?a=b", "http://127.0.0.1/cb", "http://localhost:3000", "com.example.app:/cb"}
	for _, seed := range append(registered, "http://127.0.0.1:9/cb", "http://127.0.0.1:9@thief.example/cb", "http://localhost:1.thief.example", "https://shop.example/cb?a=b#") {
		f.Add(seed)
	}
	app := App{Status: Approved, AppSettings: AppSettings{AuthMethod: AuthNone, RedirectURIs: registered}}
	f.Fuzz(func(t *testing.T, asked string) {
		if _, err := app.Redirect(asked); err != nil || asked == "" || slices.Contains(registered, asked) {
			return
		}
		u, err := url.Parse(asked)
		if err != nil {
			t.Fatalf("%q is accepted, but is no URL", asked)
		}
		if u.Host = u.Hostname(); u.String() != "http://127.0.0.1/cb" && u.String() != "http://localhost" {
			t.Errorf("%q is accepted", asked)
		}
	})
}
