package dialects_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/grantlog/grantlog/e2e/rig"
)

func TestTheGuidesWorkOnTheDevInstance(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	dev := rig.StartDev(t, filepath.Join(dir, ".grantlog"), nil)
	browser := dev.SignedIn(dev.User)
	authorize := func(g *rig.Guide) {
		callback := browser.Press(browser.Visit(g.Next()), "Allow").Location()
		g.Set("CODE", strings.TrimPrefix(browser.Visit(callback.String()).Find("pre").Text(), "CODE="))
	}

	g := rig.FollowGuide(t, "dialects/pxxl.md", dir)
	authorize(g)
	g.Next("access_token")
	g.Next(`"emailVerified":true`, `"key"`)

	g = rig.FollowGuide(t, "dialects/pixelmerge.md", dir)
	g.Next(`"scopes"`)
	authorize(g)
	g.Next("id_token")
	g.Next("Demo User")

	g = rig.FollowGuide(t, "dialects/elixpo.md", dir)
	authorize(g)
	g.Next(`"expires_in":900`)
	g.Next(`"displayName":"Demo User"`)
	g.Next("refresh_token")

	g = rig.FollowGuide(t, "dialects/buddo.md", dir)
	g.Next(`"token"`)
	g.Next(`"consent_required":true`)
	g.Next("session_token")
	g.Next("Demo User", `{"balance":970}`, `{"balance":30}`)
	g.Next(`"reason":"revoked"`)
}
