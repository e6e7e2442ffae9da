package portal_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/grantlog/grantlog/commands/accounts"
	"github.com/grantlog/grantlog/dispatcher/queue"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
)

func TestADeveloperIsToldOfEachVerdict(t *testing.T) {
	s := start(t)
	ada := s.User("ada")
	dev, admin := s.SignedIn(ada), s.SignedIn(s.Staff("grace", domain.Admin))
	app, mails := register(dev, "scope", guardedScope), 0
	told := func(subject, inPortal string, phrases ...string) {
		t.Helper()
		mails++
		letter := s.Mail(ada.Email, mails)
		rig.Equal(t, "the subject", letter.Subject, subject)
		for _, phrase := range append(phrases, "“Shop”", "/developer/apps/"+app.ID.String()) {
			rig.Equal(t, "whether the mail says "+phrase, strings.Contains(letter.Text, phrase), true)
		}
		dev.Visit("/developer").Want(http.StatusOK, inPortal)
		dev.Visit("/developer/apps/"+app.ID.String()).Want(http.StatusOK, append(phrases, inPortal)...)
	}
	admin.Press(admin.Visit(inConsole(app)+"/reject"), "Reject app", "reason", "Say <b>why</b>.")
	told("Your app was rejected", "An admin rejected this app", "Say <b>why</b>.")
	admin.Press(admin.Visit(inConsole(app)+"/approve"), "Approve app")
	told("Your app was approved", "An admin approved this app")

	rig.Must(s.Node.Apps.RequestScopes(t.Context(), domain.UserActor(ada.ID), app.App, domain.Scopes{"groups"}, "teams"))(t)
	wantNone(t, dev.Visit(inPortal(app)), "#verdict")
	admin.Press(follow(admin, admin.Visit("/admin"), "Reject the request of Shop"), "Reject request", "reason", "Not yet.")
	told("Your app's request was rejected", "An admin rejected this app's request", "groups", "Not yet.")
}

func TestADeveloperWhoSignedUpIsToldOfAVerdict(t *testing.T) {
	s := start(t)
	ada, ctx := domain.NewAccount{Email: "ada@example.com", Name: "Ada", Password: "correct horse"}, t.Context()
	rig.Check(t, s.Node.Accounts.SignUp(ctx, ada, accounts.LinkOrigin{}))
	s.Mail(ada.Email, 1)
	user := rig.Must(s.Node.Core.UserByEmail(ctx, ada.Email))(t)
	user = rig.Must(s.Node.Runner.ChangeUser(ctx, domain.UserActor(user.ID), user.ID, func(u domain.User, now time.Time) ([]domain.Event, error) {
		return u.ConfirmEmail(u.LinkCount, now)
	}))(t)
	shop := domain.NewApp{Settings: domain.AppSettings{Name: "Shop", RedirectURIs: []string{"https://shop.example/callback"}}}
	made := rig.Must(s.Node.Apps.RegisterApp(ctx, domain.Login{Standing: domain.Standing{User: user}}, shop, nil))(t)
	rig.Must(s.Node.Apps.ReviewApp(ctx, domain.Operator, made.App, domain.Suspended, ""))(t)
	rig.Equal(t, "the second mail", s.Mail(ada.Email, 2).Subject, "Your app was suspended")
}

func TestVerdictsFromBeforeTheUpgradeAreNeverMailed(t *testing.T) {
	s := start(t, rig.LogFormat, "1")
	ada := s.User("ada")
	app := register(s.SignedIn(ada), "scope", guardedScope)
	rig.Must(s.Node.Apps.ReviewApp(t.Context(), domain.Operator, app.App, domain.Approved, ""))(t)
	s.UpgradeLog()
	s.Command("projections", "rebuild", "deliveries").Succeeds()
	rig.Must(s.Node.Apps.ReviewApp(t.Context(), domain.Operator, app.App, domain.Suspended, ""))(t)
	rig.Equal(t, "the first mail", s.Mail(ada.Email, 1).Subject, "Your app was suspended")
	var queued int
	rig.Check(t, s.DB.QueryRow(t.Context(), `SELECT count(*) FROM `+queue.Schema+`.deliveries WHERE state ->> 'kind' = $1`, domain.MailVerdict).Scan(&queued))
	rig.Equal(t, "the verdicts that were ever queued", queued, 1)
}
