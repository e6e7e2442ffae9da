//go:build interop

package interop_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/grantlog/grantlog/e2e/rig"
)

// Unlike a second Grantlog, this provider keeps the address out of its ID token.
func TestSigningUpThroughOIDCProvider(t *testing.T) {
	t.Parallel()
	first := rig.Start(t)
	provider := newExample(first, t)
	provider.folder = "../../.tools/example-provider"
	provider.run(rig.App{}, "node provider.mjs")
	first.Values["GRANTLOG_PROVIDERS"] = fmt.Sprintf(`[{id: corp, issuer: %q, client_id: grantlog, client_secret: "not a secret: 100%%"}]`, provider.await(`Serving (\S+)\n`))
	s := first.AddNode()

	var ids []string
	for _, route := range []string{"/signin/corp", "/signin/corp?again=yes"} {
		a := s.Agent()
		onward := func(reply rig.Reply) rig.Reply {
			for strings.HasPrefix(reply.Header.Get("Location"), provider.origin) {
				reply = a.Visit(reply.Header.Get("Location"))
			}
			return reply
		}
		consent := onward(a.Press(onward(a.Visit(route)), "Sign-in", "login", "ada", "password", "any"))
		a.Visit(onward(a.Press(consent, "Continue")).Location().RequestURI()).Want(200, "ada@corp.example", "Unlink corp")
		ids = append(ids, s.Claim(a.Grant(s.App(nil)).ID, "sub"))
	}
	rig.Equal(t, "the account of the second sign-in", ids[1], ids[0])
}
