package forms_test

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
)

func rotate(s *rig.Site, bearer string, app rig.App, overlap time.Duration) rig.Reply {
	return s.API(bearer, http.MethodPost, "/api/admin/apps/"+app.ID.String()+"/rotate-secret", rig.Object{"keep_old_seconds": overlap.Seconds()})
}

func TestEachOldSecretWorksUntilItsOwnEnd(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	root, receiver := s.Staff("root", domain.Admin), s.Receiver(nil) // It verifies with the first secret.
	app, bearer := receiver.App, s.Login(root)
	secrets := []string{app.Secret}
	working := func() (each []bool) {
		for _, secret := range secrets {
			each = append(each, secretWorks(s, app, secret))
		}
		return each
	}
	for _, overlap := range []time.Duration{time.Hour, time.Minute, time.Hour, time.Hour} {
		secrets = append(secrets, rotate(s, bearer, app, overlap).Want(200).Field("client_secret"))
	}
	rotate(s, bearer, app, time.Hour).Want(409, "4 old secrets", "limit")
	rig.Equal(t, "which secrets work", fmt.Sprint(working()), "[true true true true true]")
	s.API(bearer, http.MethodPost, "/api/admin/apps/"+app.ID.String()+"/test-webhook", nil).Want(202)
	receiver.Await(1)
	rig.Equal(t, "the oldest in the API", s.API(bearer, http.MethodGet, "/api/admin/apps/"+app.ID.String(), nil).Field("old_secrets", 3, "number"), "1")

	s.Clock.Advance(time.Minute)
	rig.Equal(t, "which work after a minute", fmt.Sprint(working()), "[true false true true true]")
	page := s.SignedIn(root).Visit("/admin/apps/"+app.ID.String()).Want(200, "Secret 1 is valid until", "Secret 3 is valid until", "Secret 4 is valid until")
	rig.Equal(t, "the secrets on the page", page.Find("#overlap p").Length(), 4)
	secrets = append(secrets, rotate(s, bearer, app, 0).Want(200).Field("client_secret"))
	rig.Equal(t, "which work after a rotation at once", fmt.Sprint(working()), "[false false false false false true]")
}

func TestFormat1RefusesASecondOverlap(t *testing.T) {
	t.Parallel()
	s := rig.Start(t, rig.LogFormat, "1")
	app, bearer := s.App(nil), s.Login(s.Staff("root", domain.Admin))
	rotate(s, bearer, app, time.Hour).Want(200)
	rotate(s, bearer, app, time.Hour).Want(409, "grantlog log upgrade")
	s.UpgradeLog()
	rotate(s, bearer, app, time.Hour).Want(200)
	rig.Equal(t, "whether the first secret works", secretWorks(s, app, app.Secret), true)
}

func TestASecretIsReturnedEvenIfTheReadModelIsSlow(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	root := s.Staff("root", domain.Admin)
	a, bearer, apps := s.SignedIn(root), s.Login(root), []rig.App{s.App(nil), s.App(nil)}
	slow := impatient(s)
	secrets := map[string]string{}
	fromJSON := func(reply rig.Reply) {
		rig.Equal(t, "not_yet_in_effect", reply.Field("not_yet_in_effect"), "true")
		secrets[reply.Field("client_id")] = reply.Field("client_secret")
	}
	fromPage := func(page rig.Reply) {
		secrets[page.Want(200, "not yet in effect").Find("#client-id").Text()] = page.Find("#secret").Text()
	}
	registration, rotation := a.On(slow).Visit("/developer/new"), a.On(slow).Visit("/admin/apps/"+apps[0].ID.String()+"/rotate")

	release := s.HoldProjector()
	fromPage(a.Press(registration, "Register app", shop...))
	fromPage(a.Press(rotation, "Rotate secret"))
	fromJSON(keyed(slow, bearer, "shop", appsRoute, shopJSON).Want(201))
	fromJSON(rotate(slow, bearer, apps[1], 0).Want(200))
	release()
	s.CatchUp()

	rig.Equal(t, "the number of secrets", len(secrets), 4)
	for clientID, secret := range secrets {
		rig.Equal(t, "whether it works", secretWorks(s, rig.App{App: rig.Must(s.Node.Core.FindApp(t.Context(), clientID))(t)}, secret), true)
	}
}

func TestTheCommandLinePrintsASecretEvenIfTheReadModelIsSlow(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	app := s.App(nil)
	impatient(s)
	release := s.HoldProjector()
	rotated := s.Command("app", "rotate-secret", app.ClientID).JSON()
	release()
	s.CatchUp()
	rig.Equal(t, "not_yet_in_effect", rotated.Field("not_yet_in_effect"), "true")
	rig.Equal(t, "whether it works", secretWorks(s, app, rotated.Field("client_secret")), true)
}

func TestTheCommandLineWaitsToPrintAPasswordThatItMade(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	impatient(s)
	release := s.HoldProjector()
	creating := s.Command("user", "create", "--email", "ada@people.example", "--json").Start()
	creating.Await("Waiting for the read models")
	release()
	rig.Equal(t, "the exit code", creating.Wait(), 0)
	s.SignedIn(rig.User{Email: "ada@people.example", Password: rig.Reply{Body: creating.Stdout.String()}.Field("password")})
}
