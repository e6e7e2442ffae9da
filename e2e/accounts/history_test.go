package accounts_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/grantlog/grantlog/e2e/rig"
)

func TestALaterSignUpSeesNothingOfTheEarlierOne(t *testing.T) {
	t.Parallel()
	s := rig.Start(t, "GRANTLOG_TRUSTED_PROXIES", "127.0.0.0/8")
	ada := newcomer("ada")
	stranger := rig.User{Email: ada.Email, Name: "Someone else", Password: "the stranger's own"}
	for _, step := range []struct {
		rig.User
		from string
	}{{ada, "192.0.2.1"}, {stranger, "198.51.100.2"}} {
		s.PostForm("/signup", rig.Form("name", step.Name, "email", step.Email, "password", step.Password), "X-Forwarded-For", step.from).Want(303)
	}

	data := s.API(s.Login(stranger), http.MethodGet, "/api/user/data", nil).Want(200, "198.51.100.2")
	for name, reply := range map[string]rig.Reply{"the download": data, "the account page": s.SignedIn(stranger).Visit("/account").Want(200, "198.51.100.2")} {
		for _, hers := range []string{ada.Name, "192.0.2.1"} {
			if strings.Contains(reply.Body, hers) {
				t.Errorf("%s shows the stranger %q", name, hers)
			}
		}
	}
}
