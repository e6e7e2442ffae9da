package dialect

import (
	"testing"

	"github.com/grantlog/grantlog/domain"
)

func TestElixpoNamesWhereTheUserSignedIn(t *testing.T) {
	for method, want := range map[domain.SignInMethod]string{
		domain.ByPassword: "email", domain.ByLink: "email", domain.ByPasskey: "email",
		domain.Identity{Provider: domain.GitHubProvider}.Method(): "github", domain.Identity{Provider: "google"}.Method(): "google",
	} {
		if got := elixpoProvider(method); got != want {
			t.Errorf("%s is named %q, want %q", method, got, want)
		}
	}
}
