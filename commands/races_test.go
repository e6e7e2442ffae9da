package commands_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/grantlog/grantlog/commands/accounts"
	"github.com/grantlog/grantlog/commands/grants"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/testkit/logtest/rig"
)

// wantOneWinner wants one success, and the given refusal for all others.
func wantOneWinner(t *testing.T, errs []error, refusal error) {
	t.Helper()
	winners := 0
	for _, err := range errs {
		if err == nil {
			winners++
		} else if !errors.Is(err, refusal) {
			t.Errorf("a loser got error %v, want %v", err, refusal)
		}
	}
	if winners != 1 {
		t.Errorf("%d of %d racers won, want 1", winners, len(errs))
	}
}

func spelling(email string, i int) string { return " " + strings.ToUpper(email[:2*i]) + email[2*i:] }

// A role and its holder's account are in two streams, so no one append orders these.
func TestAUserWhoIsShutOutInARaceIsNoSecondAdmin(t *testing.T) {
	t.Parallel()
	w, ctx := newWorld(t, rig.Embedded), t.Context()
	last := w.admin(t)
	type step func(domain.User) error
	promote := func(u domain.User) error { return w.Accounts.AssignRole(ctx, domain.Operator, u, domain.Admin) }
	demote := func(u domain.User) error { return w.Accounts.AssignRole(ctx, domain.Operator, u, domain.NoRole) }
	enable := func(u domain.User) error { return errorOf(w.Accounts.EnableUser(ctx, domain.Operator, u)) }
	disable := func(u domain.User) error { return errorOf(w.Accounts.DisableUser(ctx, domain.Operator, u)) }
	erase := func(u domain.User) error { return w.Accounts.EraseUser(ctx, domain.Operator, u) }
	leave := func(u domain.User) error { return errorOf(w.Accounts.RequestErasure(ctx, w.signIn(t, u), password)) }
	for _, race := range []struct {
		name   string
		before []step
		// fast runs whole, just ahead of the write of slow's that has this number.
		slow, fast step
		write      int
	}{
		{"disabled while being promoted", nil, promote, disable, 1},
		{"promoted while being disabled", nil, disable, promote, 1},
		{"erased while being promoted", nil, promote, erase, 1},
		{"promoted while being erased", nil, erase, promote, 1},
		{"promoted while leaving", nil, leave, promote, 2},
		{"disabled while being enabled", []step{promote, disable}, enable, disable, 2},
		{"enabled while being disabled", []step{promote}, disable, enable, 3},
	} {
		user, writes := w.user(t), 0
		for _, step := range race.before {
			rig.Check(t, step(user))
		}
		w.log.BeforeWrite(func() error {
			if writes++; writes < race.write {
				return nil
			}
			w.log.BeforeWrite(nil)
			return race.fast(user)
		})
		rig.Check(t, race.slow(user))
		if w.reread(t, user).Active() {
			t.Fatalf("%s: the user can still sign in", race.name)
		}
		for name, remove := range map[string]step{"demoted": demote, "disabled": disable, "erased": erase, "let go": leave} {
			if err := remove(last); !errors.Is(err, domain.ErrLastAdmin) {
				t.Fatalf("%s: the only admin who can sign in was %s, with error %v", race.name, name, err)
			}
		}
	}
}

func TestAPromotionAndADemotionDuringAShutOutLeaveAnAdmin(t *testing.T) {
	t.Parallel()
	w, ctx := newWorld(t, rig.Embedded), t.Context()
	last := w.admin(t)
	promote := func(u domain.User) error { return w.Accounts.AssignRole(ctx, domain.Operator, u, domain.Admin) }
	demote := func(u domain.User) error { return w.Accounts.AssignRole(ctx, domain.Operator, u, domain.NoRole) }
	disable := func(u domain.User) error { return errorOf(w.Accounts.DisableUser(ctx, domain.Operator, u)) }
	// ahead runs steps just before the next write.
	ahead := func(steps func() error) {
		w.log.BeforeWrite(func() error {
			w.log.BeforeWrite(nil)
			return steps()
		})
	}
	for name, shutOut := range map[string]func(domain.Login) error{
		"disabling": func(l domain.Login) error { return disable(l.User) },
		"erasing":   func(l domain.Login) error { return w.Accounts.EraseUser(ctx, domain.Operator, l.User) },
		"leaving":   func(l domain.Login) error { return errorOf(w.Accounts.RequestErasure(ctx, l, password)) },
	} {
		login := w.signIn(t, w.user(t))
		ahead(func() error { return errors.Join(promote(login.User), demote(last)) })
		if err := shutOut(login); !errors.Is(err, domain.ErrLastAdmin) || !w.reread(t, login.User).Active() || w.roleOf(t, login.User) != domain.Admin {
			t.Fatalf("%s the user who had become the last admin gave error %v", name, err)
		}
		last = login.User
	}

	// In the other order, the user is disabled between being read as the remaining admin and being counted.
	user := w.user(t)
	rig.Check(t, promote(user))
	ahead(func() error { return disable(user) })
	if err := demote(last); !errors.Is(err, domain.ErrLastAdmin) {
		t.Errorf("demoting the only admin who can sign in gave error %v", err)
	}
}

func TestRaces(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, open rig.Opener) {
		w, ctx := newWorld(t, open), t.Context()

		t.Run("twelve sign-ups with one address make one account", func(t *testing.T) {
			email := newEmail()
			rig.Check(t, errors.Join(atOnce(12, func(i int) error { return w.Accounts.SignUp(ctx, account(spelling(email, i)), accounts.LinkOrigin{}) })...))
			if users := w.accountsAt(t, email); len(users) != 1 {
				t.Errorf("there are %d accounts", len(users))
			}
		})

		t.Run("of twelve admins creating one user, eleven are told that it is taken", func(t *testing.T) {
			email := newEmail()
			wantOneWinner(t, atOnce(12, func(i int) error {
				return errorOf(w.Accounts.CreateUser(ctx, domain.Operator, account(spelling(email, i)), true))
			}), domain.ErrEmailTaken)
			if users := w.accountsAt(t, email); len(users) != 1 {
				t.Errorf("there are %d accounts", len(users))
			}
		})

		t.Run("one app gets a client_id", func(t *testing.T) {
			app := shop()
			app.ClientID = "imported"
			wantOneWinner(t, atOnce(12, func(int) error { return errorOf(w.Apps.CreateApp(ctx, domain.Operator, app, nil)) }), domain.ErrClientIDTaken)
		})

		t.Run("of twelve registrations at the limit, one gets the last place", func(t *testing.T) {
			developer := w.signIn(t, w.user(t))
			register := func(int) error { return errorOf(w.Apps.RegisterApp(ctx, developer, shop(), nil)) }
			rig.Check(t, errors.Join(atOnce(domain.MaxAppsPerDeveloper-1, register)...))
			wantOneWinner(t, atOnce(12, register), domain.ErrTooManyApps)
		})

		t.Run("two admins cannot remove each other", func(t *testing.T) {
			admins := []domain.User{w.admin(t), w.admin(t)}
			wantOneWinner(t, atOnce(2, func(i int) error {
				by := domain.Actor{Kind: domain.ByUser, ID: admins[i].ID, Role: domain.Admin}
				return w.Accounts.AssignRole(ctx, by, admins[1-i], domain.NoRole)
			}), domain.ErrLastAdmin)
			if w.roleOf(t, admins[0]) == w.roleOf(t, admins[1]) {
				t.Error("exactly one must still be an admin")
			}
		})

		t.Run("a reservation that was overtaken before its event cannot complete", func(t *testing.T) {
			slow, fast := w.signIn(t, w.user(t)), w.signIn(t, w.user(t))
			identity := domain.Identity{Provider: domain.GitHubProvider, GitHub: domain.GitHubIdentity{ID: "1815", Login: "ada"}}
			writes := 0
			w.log.BeforeWrite(func() error {
				if writes++; writes == 2 { // The reservation is in the log, and the link is not.
					return w.Accounts.LinkIdentity(ctx, fast, identity)
				}
				return nil
			})
			defer w.log.BeforeWrite(nil)
			if err := w.Accounts.LinkIdentity(ctx, slow, identity); !errors.Is(err, domain.ErrGitHubTaken) || w.reread(t, fast.User).GitHub != identity.GitHub {
				t.Errorf("the slower user got error %v, want the account to be the faster one's", err)
			}
		})

		t.Run("a code issued in a race with a revocation is born dead", func(t *testing.T) {
			login, client := w.signIn(t, w.user(t)), w.client(t)
			w.tokens(t, login, client)
			w.log.BeforeWrite(func() error {
				w.log.BeforeWrite(nil)
				return w.Grants.RevokeConsent(ctx, login.Actor(), login.User.ID, client.App.ID)
			})
			late, err := w.Grants.Authorize(ctx, w.flow(login, client), login.Session.SessionID, grants.Undecided)
			if err != nil || late.Code == "" {
				t.Fatalf("a returning user got no code: error %v", err)
			}
			w.tokens(t, login, client)
			wantRefusal(t, "the exchange", errorOf(w.Grants.ExchangeCode(ctx, late.Code, domain.Exchange{Client: client, RedirectURI: callback})), domain.InvalidGrant)
		})
	})
}
