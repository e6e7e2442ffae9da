package audit_test

import (
	"context"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/grantlog/grantlog/audit/index"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
)

// dump is every row of the tables in the schemas that match a pattern.
func dump(s *rig.Site, schemas string) string {
	rows, _ := s.DB.Query(s.T.Context(), `SELECT schemaname || '.' || tablename FROM pg_tables WHERE schemaname LIKE $1 AND tablename <> 'checkpoint' ORDER BY 1`, schemas)
	var all strings.Builder
	for _, table := range rig.Must(pgx.CollectRows(rows, pgx.RowTo[string]))(s.T) {
		rows, _ := s.DB.Query(s.T.Context(), `SELECT r::text FROM `+table+` r ORDER BY 1`)
		all.WriteString(strings.Join(rig.Must(pgx.CollectRows(rows, pgx.RowTo[string]))(s.T), "\n"))
	}
	return all.String()
}

func TestErasureLeavesNothingPersonalAndTheSealsWhole(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		const home = "192.0.2.44"
		receiver, ada, bob, bearer := s.Receiver(nil), s.Staff("ada", domain.Admin), s.User("bob"), s.Login(s.Staff("root", domain.Admin))
		tokens := s.SignedIn(ada).Grant(receiver.App)
		fromHome := func(route, body string, headers ...string) rig.Reply {
			return s.Do(s.Request("POST", route, body, append(headers, "Content-Type", "application/json", "X-Forwarded-For", home, "User-Agent", "Ada's phone")...))
		}
		fromHome("/api/auth/login", `{"email":"`+ada.Email+`","password":"not the one"}`).Want(401)
		fromHome("/api/admin/users/"+bob.Email+"/disable", `{}`, "Authorization", "Bearer "+s.Login(ada)).Want(200)
		get(s, bearer, "?ip="+home).Want(200, "SignInFailed", "UserDisabled", "Ada's phone")
		kept := sealNow(s)

		s.API(bearer, "DELETE", "/api/admin/users/"+ada.Email, nil).Want(204)
		s.WantDead(receiver.App, tokens)
		rig.Equal(t, "the webhook", receiver.Await(2)[1].Name, "oauth.revoked")
		rig.Eventually(t, "the deliveries are recorded", func() bool { return s.Count("DeliveryAttempted") == 2 })
		gone := []string{"!" + ada.Email, "!" + ada.Name, "!" + home, "!Ada's phone"}
		check := func(s *rig.Site) (indexed string) {
			get(s, bearer, "?ip="+home).Want(200, `"items":[]`)
			get(s, bearer, "?user="+ada.Email).Want(422)
			wantText(t, get(s, bearer, "?user="+ada.ID.String()).Want(200, "erased user", `"ip":"[erased]"`).Body, gone...)
			wantText(t, dump(s, "grantlog%"), append(gone, bob.Email)...)
			rig.Equal(t, "whether the chain is intact", verified(s, kept).Intact, true)
			return dump(s, index.Schema)
		}
		indexed := check(s)
		wantText(t, s.Command("audit", "replay", "--json").Succeeds(), append(gone, bob.Email)...)
		wantText(t, exported(s, s.RawLog(t)), "!userkey-"+ada.ID.String(), "userkey-"+bob.ID.String())

		s.Stop()
		s.DropReadModels()
		s = s.AddNode()
		rig.Equal(t, "the read model, rebuilt", check(s), indexed)
		again := s.User("ada")
		wantText(t, get(s, bearer, "?user="+ada.Email).Want(200).Body, again.ID.String(), "!"+ada.ID.String())
	}, behindProxy...)
}

// erasingLog begins an erasure as soon as an export has fixed its end.
type erasingLog struct {
	eventlog.Log
	erase func()
}

func (l erasingLog) Head(ctx context.Context) (eventlog.Position, error) {
	defer l.erase()
	return l.Log.Head(ctx)
}

func TestAKeyIsNotUsedOnceItsErasureHasBegun(t *testing.T) {
	t.Parallel()
	s := rig.Prepare(t, rig.Embedded, "http://127.0.0.1:1").Open(t) // It serves nothing, so nothing finishes the erasure.
	ada := s.User("ada")
	begin := sync.OnceFunc(func() {
		rig.Must(s.Node.Journal.Append(t.Context(), journal.Write{Stream: domain.UserStream(ada.ID), Events: []domain.Event{domain.UserErased{}}, At: s.Clock.Now(), Actor: domain.Operator}))(t)
	})
	wantText(t, exported(s, erasingLog{s.RawLog(t), begin}), "!userkey-", "UserErased")
	rig.Equal(t, "the keys still stored", len(rig.Must(s.RawLog(t).ReadStream(t.Context(), "userkey-"+ada.ID.String(), eventlog.NoStream))(t)), 1)
	wantText(t, s.Command("audit", "replay", "--json").Succeeds(), "!"+ada.Email, `"name":"[erased]"`)
}

func TestAUsersOwnRequestWaitsFourteenDays(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	root, app := s.Staff("root", domain.Admin), s.App(nil)
	ada, held, back := s.Staff("ada", domain.Auditor), s.User("held"), s.User("back")
	status := func(after time.Duration) (all []string) {
		s.CatchUp()
		s.Clock.Advance(after)
		rig.Check(t, s.Node.Accounts.FinishErasures(t.Context()))
		for _, user := range []rig.User{ada, held, back} {
			all = append(all, string(rig.Must(s.Node.Core.User(t.Context(), user.ID))(t).Status))
		}
		return all
	}
	request := func(user rig.User) rig.Reply {
		return s.API(s.Login(user), "POST", "/api/user/erase", rig.Object{"current_password": user.Password})
	}
	admin := func(user rig.User, verb string) rig.Reply {
		return s.API(s.Login(root), "POST", "/api/admin/users/"+user.Email+"/"+verb, nil).Want(200)
	}
	browser := s.SignedIn(ada)
	tokens := browser.Grant(app)
	browser.Press(browser.Visit("/account"), "Close and erase my account", "current_password", "not the one").Want(422, "is wrong")
	s.WantLive(app, tokens)
	browser.Press(browser.Visit("/account"), "Close and erase my account", "current_password", ada.Password).Want(200, "will be erased on")
	s.WantDead(app, tokens)

	request(root).Want(409, "last admin")
	admin(held, "hold").Want(200, `"erasure_held":true`)
	wantText(t, s.API(s.Login(held), "GET", "/api/user/data", nil).Want(200).Body, "!Held", "!hold")
	wantText(t, request(held).Want(202).Body, "erasure_due_at", "!erasure_held")
	request(back).Want(202)
	admin(back, "enable")
	admin(back, "disable")

	rig.Equal(t, "just short of the day", strings.Join(status(domain.ErasureDelay-time.Hour), " "), "disabled disabled disabled")
	rig.Equal(t, "on the day", strings.Join(status(time.Hour), " "), "erased disabled disabled")
	rig.Equal(t, "the roles left", len(rig.Must(s.Node.Core.Site(t.Context()))(t).Roles.Holders), 1)
	s.Command("user", "release", held.Email).Succeeds()
	rig.Equal(t, "once released", strings.Join(status(0), " "), "erased erased disabled")
}

func TestPeopleSeeTheirOwnHistoryAndNobodyElses(t *testing.T) {
	t.Parallel()
	c := setScene(rig.Start(t, behindProxy...))
	root := c.Staff("root", domain.Admin)
	c.API(c.Login(root), "DELETE", "/api/admin/users/"+c.ada.Email+"/connected-apps/shop", rig.Object{"reason": "a hunch"}).Want(204)
	ada := c.SignedIn(c.ada)
	private := []string{"!" + root.Email, "!" + root.ID.String(), "!a hunch", "!" + c.bob.Email, "!" + office, "!" + intruder}
	download := ada.Visit("/account/data").Want(200, c.ada.Name, "RefreshRotated", "127.0.0.1", `"password": "[sealed]"`)
	wantText(t, download.Body, private...)
	wantText(t, download.Header.Get("Content-Disposition"), "attachment")
	wantText(t, ada.Visit("/account").Find("#activity").Text(), append(private, "An admin disconnected “Shop”", "You signed in with your password", "!refreshed")...)
	wantText(t, c.SignedIn(root).Visit("/account/data").Want(200).Body, "!"+c.ada.Email)
}
