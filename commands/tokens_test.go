package commands_test

import (
	"testing"
	"time"

	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/commands/grants"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/testkit/logtest/rig"
	"github.com/grantlog/grantlog/queries"
)

func TestFromSignInToRevocation(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, open rig.Opener) {
		w, ctx := newWorld(t, open), t.Context()
		login, client := w.signIn(t, w.user(t)), w.client(t)
		session := login.Session.SessionID

		asked, err := w.Grants.Authorize(ctx, w.flow(login, client), session, grants.Undecided)
		if err != nil || asked.Step != domain.NeedsConsent || asked.Code != "" {
			t.Fatalf("a first request is at step %d with error %v, want the consent screen", asked.Step, err)
		}
		flow, err := w.Grants.ResumeFlow(ctx, asked.Handle)
		rig.Check(t, err)
		flow.Shown = asked.Request.ToAllow()
		allowed, err := w.Grants.Authorize(ctx, flow, session, grants.Allow)
		rig.Check(t, err)

		first := w.exchange(t, client, allowed.Code)
		second, err := w.Grants.Refresh(ctx, client, first.RefreshToken, "")
		if err != nil || second.RefreshToken == first.RefreshToken || second.IDToken == "" || second.ExpiresIn != time.Hour {
			t.Fatalf("a refresh gave tokens for %s with error %v, want a new set for an hour", second.ExpiresIn, err)
		}
		if claims, err := w.Tokens.UserInfo(ctx, queries.Presentation{Token: second.AccessToken}); err != nil || claims["email"] != login.User.Email || claims["name"] != nil {
			t.Errorf("userinfo is %v with error %v, want the email and no name", claims, err)
		}
		for token, want := range map[string]bool{first.RefreshToken: false, second.RefreshToken: true, first.AccessToken: true, second.IDToken: false} {
			if answer, err := w.Tokens.Introspect(ctx, client, token); err != nil || answer.Active != want {
				t.Errorf("introspection gave %+v with error %v, want active: %t", answer, err, want)
			}
		}

		rig.Check(t, w.Grants.RevokeToken(ctx, client, first.AccessToken))
		wantRefusal(t, "a revoked access token", errorOf(w.Tokens.CheckAccess(ctx, second.AccessToken)), domain.InvalidToken)
		wantRefusal(t, "a revoked refresh token", errorOf(w.Grants.Refresh(ctx, client, second.RefreshToken, "")), domain.InvalidGrant)
	})
}

func TestWithTheLogDown(t *testing.T) {
	t.Parallel()
	w, ctx := newWorld(t, rig.Embedded), t.Context()
	login, client := w.signIn(t, w.user(t)), w.client(t)
	tokens := w.tokens(t, login, client)
	w.settle(t)

	w.log.Down.Store(true)
	w.clock.Advance(10 * time.Minute)
	needingTheLog := []func() error{
		func() error { return errorOf(w.Grants.Refresh(ctx, client, tokens.RefreshToken, "")) },
		func() error { return errorOf(w.Tokens.Introspect(ctx, client, tokens.RefreshToken)) },
		func() error { return w.Grants.RevokeToken(ctx, client, tokens.AccessToken) },
		func() error { return w.Grants.RevokeConsent(ctx, login.Actor(), login.User.ID, client.App.ID) },
		func() error {
			return errorOf(w.Grants.Authorize(ctx, w.flow(login, client), login.Session.SessionID, grants.Allow))
		},
		func() error { return errorOf(w.SignIn.WithPassword(ctx, string(login.User.Email), password)) },
		func() error { return w.SignIn.SignOut(ctx, login.Session.SessionID) },
		func() error { return errorOf(w.Accounts.CreateUser(ctx, domain.Operator, account(newEmail()), true)) },
		func() error { return errorOf(w.Apps.CreateApp(ctx, domain.Operator, shop(), nil)) },
	}
	for i, err := range atOnce(len(needingTheLog), func(i int) error { return needingTheLog[i]() }) {
		if !commands.Unavailable(err) {
			t.Errorf("call %d: got error %v, want an outage", i, err)
		}
	}
	if answer, err := w.Tokens.Introspect(ctx, client, tokens.AccessToken); err != nil || !answer.Active {
		t.Errorf("the access token is %+v with error %v, want it active", answer, err)
	}
	rig.Check(t, errorOf(w.Tokens.UserInfo(ctx, queries.Presentation{Token: tokens.AccessToken})))

	w.log.Down.Store(false)
	rig.Check(t, errorOf(w.Grants.Refresh(ctx, client, tokens.RefreshToken, "")))
}

func TestALostReplyIsNotTakenForReuse(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, open rig.Opener) {
		w := newWorld(t, open)
		client := w.client(t)
		tokens := w.tokens(t, w.signIn(t, w.user(t)), client)
		for range 2 {
			w.log.LoseReply.Store(true)
			var err error
			tokens, err = w.Grants.Refresh(t.Context(), client, tokens.RefreshToken, "")
			rig.Check(t, err)
		}
		rig.Check(t, errorOf(w.Tokens.CheckAccess(t.Context(), tokens.AccessToken)))
	})
}
