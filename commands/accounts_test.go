package commands_test

import (
	"errors"
	"testing"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/commands/accounts"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/testkit/logtest/rig"
	"github.com/grantlog/grantlog/internal/throttle"
)

func TestAccounts(t *testing.T) {
	t.Parallel()
	w, ctx := newWorld(t, rig.Embedded), t.Context()

	t.Run("a verification link signs in only the browser that signed up", func(t *testing.T) {
		email := newEmail()
		rig.Check(t, w.Accounts.SignUp(ctx, account(email), accounts.LinkOrigin{Browser: "laptop", Flow: "handle"}))
		link := w.mailedLink(t, w.accountsAt(t, email)[0])
		for _, browser := range []string{"phone", ""} {
			if _, err := w.Accounts.FollowLink(ctx, link, domain.Login{}, browser); !errors.Is(err, accounts.ErrPasswordNeeded) {
				t.Errorf("browser %q got error %v", browser, err)
			}
		}
		if login, err := w.Accounts.FollowLink(ctx, link, domain.Login{}, "laptop"); err != nil || !login.User.EmailVerified || link.Origin.Flow != "handle" {
			t.Errorf("the same browser got error %v and flow %q, want it verified and sent on", err, link.Origin.Flow)
		}
	})

	t.Run("changing the password ends only the other sessions", func(t *testing.T) {
		user := w.user(t)
		this, other := w.signIn(t, user), w.signIn(t, user)
		rig.Check(t, w.Accounts.ChangePassword(ctx, this, password, "battery staple"))
		login := domain.Login{Standing: domain.Standing{User: w.reread(t, user), Session: this.Session}}
		if listed, err := w.Sessions.List(ctx, login, uuid.Nil); err != nil || len(listed.Items) != 1 || !listed.Items[0].Current {
			t.Errorf("the sessions are %+v with error %v, want only this one", listed, err)
		}
		wantRefusal(t, "a request of the other that was under way", w.SignIn.EndOtherSessions(ctx, other), domain.Unauthenticated)
	})

	t.Run("erasure leaves no address that the user called from", func(t *testing.T) {
		const ip = "192.0.2.18"
		email := newEmail()
		rig.Check(t, w.Accounts.SignUp(from(ctx, ip), account(email), accounts.LinkOrigin{}))
		login, err := w.SignIn.WithPassword(from(ctx, ip), email, password)
		rig.Check(t, err)
		wantRefusal(t, "a wrong password", errorOf(w.SignIn.WithPassword(from(ctx, ip), email, "wrong")), domain.Unauthenticated)
		if w.eventsFrom(t, ip) == 0 {
			t.Fatal("the address was never recorded")
		}
		rig.Check(t, w.Accounts.EraseUser(ctx, domain.Operator, login.User))
		if n := w.eventsFrom(t, ip); n != 0 {
			t.Errorf("%d events still show the address", n)
		}
	})

	t.Run("a command that loses a race with an erasure can be repeated", func(t *testing.T) {
		user := w.user(t)
		rig.Check(t, w.Accounts.RequestReset(ctx, string(user.Email), accounts.LinkOrigin{}))
		link := w.mailedLink(t, user)
		rig.Check(t, w.Accounts.EraseUser(ctx, domain.Operator, user))
		if _, err := w.Accounts.SetPasswordByLink(ctx, link, password); !commands.Unavailable(err) {
			t.Errorf("got error %v, want one that asks for a retry", err)
		}
	})

	t.Run("failed sign-ins are throttled by account and network", func(t *testing.T) {
		email := string(w.user(t).Email)
		for range domain.FailuresPerAccountAndAddress {
			wantRefusal(t, "a guess", errorOf(w.SignIn.WithPassword(from(ctx, "::ffff:192.0.2.1"), email, "wrong")), domain.Unauthenticated)
		}
		_, err := w.SignIn.WithPassword(from(ctx, "192.0.2.1"), email, password)
		if throttled, ok := errors.AsType[*throttle.Exceeded](err); !ok || throttled.RetryAfter != domain.ThrottleWindow {
			t.Errorf("the right password from the same address got error %v, want a wait of one window", err)
		}
		rig.Check(t, errorOf(w.SignIn.WithPassword(from(ctx, "::ffff:192.0.2.2"), email, password)))
		w.clock.Advance(domain.ThrottleWindow)
		rig.Check(t, errorOf(w.SignIn.WithPassword(from(ctx, "192.0.2.1"), email, password)))
	})
}

func (w *world) eventsFrom(t *testing.T, ip string) (n int) {
	t.Helper()
	entries, err := w.journal.ReadAll(t.Context(), 0, 1000)
	rig.Check(t, err)
	for _, entry := range entries {
		origin, err := w.journal.OriginOfEntry(t.Context(), entry)
		rig.Check(t, err)
		if origin.IP == ip {
			n++
		}
	}
	return n
}
