package commands_test

import (
	"crypto/rand"
	"errors"
	"testing"

	"github.com/grantlog/grantlog/commands/accounts"
	"github.com/grantlog/grantlog/commands/grants"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/testkit/logtest/rig"
	"github.com/grantlog/grantlog/projections"
	"github.com/grantlog/grantlog/projections/core"
)

// interruption is a command that writes to several streams, on a scene of its own.
type interruption struct {
	run func() error
	// harmless checks the state after a crash, and done the state after a repeat.
	harmless, done func() bool
}

var interruptions = []struct {
	name   string
	writes int
	setUp  func(*testing.T, *world) interruption
}{
	{"create a user", 3, creatingUser},
	{"create a user over an unverified sign-up", 4, replacingSignUp},
	{"sign up", 3, signingUp},
	{"change an email address", 2, changingEmail},
	{"link GitHub", 2, linkingGitHub},
	{"sign up through a provider", 5, signingUpElsewhere},
	{"import a user", 4, importingUser},
	{"reset a password", 2, resettingPassword},
	{"disable an admin", 2, disablingAdmin},
	{"enable an admin", 2, enablingAdmin},
	{"erase an admin", 5, erasingAdmin},
	{"create an app with a logo", 3, creatingApp},
	{"change a logo", 2, changingLogo},
	{"allow an app", 2, allowingApp},
}

func TestACrashAtAnyStepIsHarmlessAndHeals(t *testing.T) {
	t.Parallel()
	w := newWorld(t, rig.Embedded)
	w.admin(t) // So that no other is the last.
	for _, command := range interruptions {
		t.Run(command.name, func(t *testing.T) {
			// A crash before the first write leaves nothing. The last round shows that no step was missed.
			for survived := 1; survived <= command.writes; survived++ {
				scene := command.setUp(t, w)
				w.log.CrashAfter(survived)
				err := scene.run()
				w.log.BeforeWrite(nil)
				w.settle(t)
				if survived < command.writes {
					if !errors.Is(err, rig.ErrCrash) || !scene.harmless() {
						t.Fatalf("a crash after write %d gave error %v, and must leave a harmless state", survived, err)
					}
					err = scene.run()
				}
				if err != nil || !scene.done() {
					t.Fatalf("with a crash after write %d the command never finished: error %v", survived, err)
				}
			}
		})
	}
}

func creatingUser(t *testing.T, w *world) interruption {
	email := newEmail()
	return interruption{
		run: func() error {
			return errorOf(w.Accounts.CreateUser(t.Context(), domain.Operator, account(email), true))
		},
		harmless: func() bool { return len(w.accountsAt(t, email)) == 0 },
		done: func() bool {
			return len(w.accountsAt(t, email)) == 1 && errorOf(w.SignIn.WithPassword(t.Context(), email, password)) == nil
		},
	}
}

func signingUpElsewhere(t *testing.T, w *world) interruption {
	identity := domain.Identity{Provider: "corp", Subject: rand.Text(), Email: newEmail(), EmailVerified: true}
	return interruption{
		run: func() error {
			return errorOf(w.SignIn.WithIdentity(t.Context(), identity, domain.SignUpRule{Open: true}))
		},
		harmless: func() bool {
			users := w.accountsAt(t, identity.Email)
			return len(users) == 0 || users[0].Holds(identity.Unique())
		},
		done: func() bool {
			return len(w.accountsAt(t, identity.Email)) == 1 && errorOf(w.SignIn.WithIdentity(t.Context(), identity, domain.SignUpRule{})) == nil
		},
	}
}

func importingUser(t *testing.T, w *world) interruption {
	foreign := domain.ForeignAccount{Email: newEmail(), Subject: rand.Text()}
	return interruption{
		run: func() error {
			return w.Accounts.ImportUsers(t.Context(), domain.Operator, []domain.ForeignAccount{foreign}, false, func(int, error) {})
		},
		harmless: func() bool { return len(w.accountsAt(t, foreign.Email)) == 0 },
		done: func() bool {
			users := w.accountsAt(t, foreign.Email)
			return len(users) == 1 && users[0].Subject() == foreign.Subject
		},
	}
}

func replacingSignUp(t *testing.T, w *world) interruption {
	email := newEmail()
	rig.Check(t, w.Accounts.SignUp(t.Context(), account(email), accounts.LinkOrigin{}))
	return interruption{
		run: func() error {
			return errorOf(w.Accounts.CreateUser(t.Context(), domain.Operator, account(email), true))
		},
		harmless: func() bool { return len(w.accountsAt(t, email)) == 0 },
		done: func() bool {
			users := w.accountsAt(t, email)
			return len(users) == 1 && users[0].EmailVerified
		},
	}
}

func signingUp(t *testing.T, w *world) interruption {
	email := newEmail()
	return interruption{
		run:      func() error { return w.Accounts.SignUp(t.Context(), account(email), accounts.LinkOrigin{}) },
		harmless: func() bool { return len(w.accountsAt(t, email)) == 0 },
		done: func() bool {
			users := w.accountsAt(t, email)
			return len(users) == 1 && w.mailedLink(t, users[0]).Purpose == domain.VerifyEmail
		},
	}
}

func changingEmail(t *testing.T, w *world) interruption {
	login, email := w.signIn(t, w.user(t)), newEmail()
	rig.Check(t, w.Accounts.RequestEmailChange(t.Context(), login, email, password))
	return interruption{
		run: func() error {
			return errorOf(w.Accounts.FollowLink(t.Context(), w.mailedLink(t, login.User), login, ""))
		},
		harmless: func() bool { return w.reread(t, login.User).Email == login.User.Email },
		done: func() bool {
			oldIsFree := errorOf(w.Accounts.CreateUser(t.Context(), domain.Operator, account(string(login.User.Email)), true)) == nil
			return oldIsFree && string(w.reread(t, login.User).Email) == email
		},
	}
}

func linkingGitHub(t *testing.T, w *world) interruption {
	login, identity := w.signIn(t, w.user(t)), domain.Identity{Provider: domain.GitHubProvider, GitHub: domain.GitHubIdentity{ID: domain.Personal(rand.Text()), Login: "ada"}}
	signsIn := func() bool {
		through, err := w.SignIn.WithIdentity(t.Context(), identity, domain.SignUpRule{})
		return err == nil && through.User.ID == login.User.ID
	}
	return interruption{
		run:      func() error { return w.Accounts.LinkIdentity(t.Context(), login, identity) },
		harmless: func() bool { return !signsIn() },
		done:     signsIn,
	}
}

// The link is spent by the first write, so what heals is signing in.
func resettingPassword(t *testing.T, w *world) interruption {
	const chosen = "battery staple"
	old := w.signIn(t, w.user(t))
	rig.Check(t, w.Accounts.RequestReset(t.Context(), string(old.User.Email), ""))
	link := w.mailedLink(t, old.User)
	shutOut := func() bool {
		return errors.Is(errorOf(w.Sessions.Check(t.Context(), old.Session.SessionID)), domain.ErrSignedOut)
	}
	return interruption{
		run: func() error {
			if err := errorOf(w.Accounts.SetPasswordByLink(t.Context(), link, chosen)); !errors.Is(err, domain.ErrLinkDead) {
				return err
			}
			return errorOf(w.SignIn.WithPassword(t.Context(), string(old.User.Email), chosen))
		},
		harmless: shutOut,
		done:     shutOut,
	}
}

func disablingAdmin(t *testing.T, w *world) interruption {
	admin := w.admin(t)
	return interruption{
		run:      func() error { return errorOf(w.Accounts.DisableUser(t.Context(), domain.Operator, admin)) },
		harmless: func() bool { return w.roleOf(t, admin) == domain.NoRole },
		done:     func() bool { return w.roleOf(t, admin) == domain.NoRole && !w.reread(t, admin).Active() },
	}
}

func enablingAdmin(t *testing.T, w *world) interruption {
	admin := w.admin(t)
	rig.Check(t, errorOf(w.Accounts.DisableUser(t.Context(), domain.Operator, admin)))
	return interruption{
		run:      func() error { return errorOf(w.Accounts.EnableUser(t.Context(), domain.Operator, admin)) },
		harmless: func() bool { return w.roleOf(t, admin) == domain.NoRole },
		done:     func() bool { return w.roleOf(t, admin) == domain.Admin && w.reread(t, admin).Active() },
	}
}

func erasingAdmin(t *testing.T, w *world) interruption {
	admin := w.admin(t)
	tokens := w.tokens(t, w.signIn(t, admin), w.client(t))
	shutOut := func() bool { return errorOf(w.Tokens.CheckAccess(t.Context(), tokens.AccessToken)) != nil }
	return interruption{
		run: func() error {
			if w.reread(t, admin).Status == domain.StatusErasing { // From here on nobody has to ask again.
				return w.Accounts.FinishErasures(t.Context())
			}
			return w.Accounts.EraseUser(t.Context(), domain.Operator, admin)
		},
		harmless: func() bool { return w.roleOf(t, admin) == domain.NoRole && (w.reread(t, admin).Active() || shutOut()) },
		done: func() bool {
			connections, err := w.core.Connections(t.Context(), admin.ID)
			rig.Check(t, err)
			_, key := w.log.ReadStream(t.Context(), eventlog.ErasablePrefix+admin.ID.String(), eventlog.NoStream)
			return shutOut() && len(connections) == 0 && errors.Is(key, eventlog.ErrErased) && w.reread(t, admin).Status == domain.StatusErased
		},
	}
}

func newLogo() []byte { return []byte("GIF89a" + rand.Text()) }

func creatingApp(t *testing.T, w *world) interruption {
	app, logo := shop(), newLogo()
	app.ClientID = rand.Text()
	found := func() []domain.App {
		page, err := w.core.Apps(t.Context(), core.AppFilter{Search: app.ClientID}, projections.Paging{})
		rig.Check(t, err)
		return page.Items
	}
	return interruption{
		run:      func() error { return errorOf(w.Apps.CreateApp(t.Context(), domain.Operator, app, logo)) },
		harmless: func() bool { return len(found()) == 0 },
		done: func() bool {
			return len(found()) == 1 && errorOf(w.Logos.Find(t.Context(), found()[0].LogoHash)) == nil
		},
	}
}

func changingLogo(t *testing.T, w *world) interruption {
	app, logo := w.client(t).App, newLogo()
	unchanged := func(s domain.AppSettings) domain.AppSettings { return s }
	hash := func() string {
		now, err := journal.Load[domain.App](t.Context(), w.journal, domain.AppStream(app.ID))
		rig.Check(t, err)
		return now.State.LogoHash
	}
	return interruption{
		run:      func() error { return errorOf(w.Apps.ChangeApp(t.Context(), domain.Operator, app, unchanged, logo)) },
		harmless: func() bool { return hash() == "" },
		done:     func() bool { return errorOf(w.Logos.Find(t.Context(), hash())) == nil },
	}
}

func allowingApp(t *testing.T, w *world) interruption {
	login, client := w.signIn(t, w.user(t)), w.client(t)
	var answer grants.Authorization
	return interruption{
		run: func() (err error) {
			answer, err = w.Grants.Authorize(t.Context(), w.flow(login, client), login.Session.SessionID, grants.Allow)
			return err
		},
		harmless: func() bool { return answer.Code == "" },
		done:     func() bool { return w.exchange(t, client, answer.Code).AccessToken != "" },
	}
}
