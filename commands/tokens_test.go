package commands_test

import (
	"testing"
	"time"

	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog/logtest/rig"
)

func TestFromSignInToRevocation(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, open rig.Opener) {
		w, ctx := newWorld(t, open), t.Context()
		login, client := w.signIn(t, w.user(t)), w.client(t)
		session := login.Session.SessionID

		asked, err := w.Authorize(ctx, w.flow(login, client), session, commands.Undecided)
		if err != nil || asked.Step != domain.NeedsConsent || asked.Code != "" {
			t.Fatalf("a first request is at step %d with error %v, want the consent screen", asked.Step, err)
		}
		flow, err := w.ResumeFlow(ctx, asked.Handle)
		rig.Check(t, err)
		allowed, err := w.Authorize(ctx, flow, session, commands.Allow)
		rig.Check(t, err)

		first := w.exchange(t, client, allowed.Code)
		second, err := w.Refresh(ctx, client, first.RefreshToken, "")
		if err != nil || second.RefreshToken == first.RefreshToken || second.IDToken == "" || second.ExpiresIn != time.Hour {
			t.Fatalf("a refresh gave tokens for %s with error %v, want a new set for an hour", second.ExpiresIn, err)
		}
		if claims, err := w.UserInfo(ctx, second.AccessToken); err != nil || claims["email"] != login.User.Email || claims["name"] != nil {
			t.Errorf("userinfo is %v with error %v, want the email and no name", claims, err)
		}
		for token, want := range map[string]bool{first.RefreshToken: false, second.RefreshToken: true, first.AccessToken: true, second.IDToken: false} {
			if answer, err := w.Introspect(ctx, client, token); err != nil || answer.Active != want {
				t.Errorf("introspection gave %+v with error %v, want active: %t", answer, err, want)
			}
		}

		rig.Check(t, w.RevokeToken(ctx, client, first.AccessToken))
		wantRefusal(t, "a revoked access token", errorOf(w.CheckAccess(ctx, second.AccessToken)), domain.InvalidToken)
		wantRefusal(t, "a revoked refresh token", errorOf(w.Refresh(ctx, client, second.RefreshToken, "")), domain.InvalidGrant)
	})
}
