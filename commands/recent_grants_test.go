package commands_test

import (
	"testing"

	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/testkit/logtest/rig"
)

func TestWhatANodeRemembersNeverOutranksAnotherNodesWrite(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, open rig.Opener) {
		w, ctx := newWorld(t, open), t.Context()
		login, client := w.signIn(t, w.user(t)), w.client(t)
		other := commands.New(w.journal, w.core, nil, w.Policy(), w.clock.Now)
		for name, elsewhere := range map[string]func(commands.Tokens) error{
			"spent": func(tokens commands.Tokens) error {
				return errorOf(other.Refresh(ctx, client, tokens.RefreshToken, ""))
			},
			"revoked": func(tokens commands.Tokens) error { return other.RevokeToken(ctx, client, tokens.RefreshToken) },
			"without consent": func(commands.Tokens) error {
				return other.RevokeConsent(ctx, login.Actor(), login.User.ID, client.App.ID)
			},
		} {
			tokens := w.tokens(t, login, client)
			rig.Check(t, elsewhere(tokens))
			if answer, err := w.Introspect(ctx, client, tokens.RefreshToken); err != nil || answer.Active {
				t.Errorf("a token that is %s is %+v with error %v", name, answer, err)
			}
			wantRefusal(t, "a token that is "+name, errorOf(w.Refresh(ctx, client, tokens.RefreshToken, "")), domain.InvalidGrant)
		}
	})
}
