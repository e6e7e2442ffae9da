package operate

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/grantlog/grantlog/cli/settings"
	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/internal/keys"
)

func kidOf(t *testing.T, tokens rig.Tokens) string {
	token, _, err := jwt.NewParser().ParseUnverified(tokens.Access, jwt.MapClaims{})
	rig.Check(t, err)
	return token.Header["kid"].(string)
}

func published(s *rig.Site) []keys.JWK {
	var set struct{ Keys []keys.JWK }
	s.Get("/o/certs").Want(http.StatusOK).Into(&set)
	return set.Keys
}

func TestAKeyIsPublishedBeforeItSignsAndKeptAfter(t *testing.T) {
	t.Parallel()
	s := rig.Start(t, settings.KeyLifetime.Name, "2d")
	other, app, ada := s.AddNode(), s.App(nil), s.SignedIn(s.User("ada"))
	rig.Check(t, s.Node.Operate.RotateSigningKeyIfDue(t.Context()))
	rig.Equal(t, "the keys before the first rotation", len(published(s)), 2)

	s.Clock.Advance(48*time.Hour + time.Second)
	for _, err := range rig.AtOnce(2, func(i int) error { return []*rig.Site{s, other}[i].Node.Operate.RotateSigningKeyIfDue(t.Context()) }) {
		rig.Check(t, err)
	}
	set := published(other)
	rig.Equal(t, "the keys after two nodes raced to rotate", len(set), 4)
	s.Clock.Advance(59 * time.Minute)
	before := ada.Grant(app)
	rig.Equal(t, "the signer during the notice", kidOf(t, before), set[0].ID)

	s.Clock.Advance(time.Minute)
	rig.Equal(t, "the signer after it", kidOf(t, ada.Grant(app)), set[2].ID)
	other.WantLive(app, before)
	s.Clock.Advance(24 * time.Hour)
	rig.Equal(t, "the keys while the longest token lives", len(published(s)), 4)
	s.Clock.Advance(time.Hour)
	rig.Equal(t, "the keys after that", len(published(s)), 2)
}

func TestEveryNodeKnowsOfAChangeOnceItIsAcknowledged(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	other, app := s.AddNode(), s.App(nil)
	first := s.SignedIn(s.User("ada")).Grant(app)

	s.Command("keys", "rotate", "--now").Succeeds()
	second := s.Refresh(app, first.Refresh).Tokens()
	rig.Equal(t, "whether the signer changed", kidOf(t, second) != kidOf(t, first), true)
	other.UserInfo(second.Access).Want(http.StatusOK)
	other.UserInfo(first.Access).Want(http.StatusOK)

	s.Command("keys", "withdraw", "--id", "").Fails("--id with a kid", "keys list")
	s.Command("keys", "withdraw", "--id", "typo").Fails("typo", "keys list")
	s.Command("keys", "withdraw", "--id", published(s)[3].ID).Succeeds() // Its P-256 half.
	other.UserInfo(second.Access).WantError(http.StatusUnauthorized, "invalid_token")
	rig.Equal(t, "whether the JWKS has the key", strings.Contains(s.Get("/o/certs").Body, kidOf(t, second)), false)
	s.UserInfo(first.Access).Want(http.StatusOK)
	s.WantLive(app, other.Refresh(app, second.Refresh).Tokens())

	rig.Check(t, s.Node.Operate.WithdrawSigningKeys(t.Context(), []string{kidOf(t, second)}))
	rig.Equal(t, "the rings after a repeated withdrawal", s.Count("KeyRingWrapped"), 3)
}

func TestChangingTheMasterKeySignsNobodyOut(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	app, ada := s.App(nil), s.SignedIn(s.User("ada"))
	tokens := ada.Grant(app)
	old, process := s.Serve()
	s.Stop()

	key, file := keys.GenerateMasterKey(), filepath.Join(t.TempDir(), "new.key")
	s.Secret(key)
	rig.Check(t, os.WriteFile(file, []byte(key+"\n"), 0o600))
	s.Command("keys", "change-master", rig.File(t, s.Values.Get(settings.MasterKey))).Fails("the master key already")
	s.Command("keys", "change-master", file).Succeeds()
	old.WantLive(app, tokens)
	s.Command("keys", "list").Fails("GRANTLOG_MASTER_KEY")

	s.Values[settings.MasterKey.Name] = key
	restarted := s.AddNode()
	restarted.WantLive(app, tokens)
	rig.Check(t, restarted.Node.Operate.WithdrawSigningKeys(t.Context(), []string{kidOf(t, tokens)}))
	old.UserInfo(tokens.Access).Want(http.StatusServiceUnavailable)
	process.Failed("GRANTLOG_MASTER_KEY")
}

func TestAnIdleNodeOutlivesARotationAndThenANewMasterKey(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	idle, _ := s.Serve()
	s.Stop()
	s.Command("keys", "withdraw", "--all").Succeeds()
	signer := s.Command("keys", "list").JSON().Field("id")
	s.Command("keys", "change-master", rig.File(t, keys.GenerateMasterKey())).Succeeds()
	rig.Equal(t, "the key that it publishes", published(idle)[0].ID, signer)
}
