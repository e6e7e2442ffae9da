package operate

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"image"
	"image/png"
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/grantlog/grantlog/cli/settings"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
)

// smallBudget is used up in a few hundred events.
const smallBudget = 100_000

func withSmallBudgets(t *testing.T, more ...string) *rig.Site {
	limit := strconv.Itoa(smallBudget)
	return rig.Start(t, append(more, settings.UserWriteBudget.Name, limit, settings.AddressWriteBudget.Name, limit)...)
}

func storedBytes(s *rig.Site) (bytes int) {
	rig.Check(s.T, s.DB.QueryRow(s.T.Context(), `SELECT
		(SELECT sum(octet_length(data) + octet_length(metadata)) FROM grantlog_log.events) +
		(SELECT coalesce(sum(octet_length(value)), 0) FROM grantlog_scratch.notes)`).Scan(&bytes))
	return bytes
}

// flood repeats a request until it is refused, and fails if more than most bytes were stored by then.
func flood(s *rig.Site, most int, send func(n int) rig.Reply, phrases ...string) (wait time.Duration) {
	s.T.Helper()
	before := storedBytes(s)
	for n := range 2000 {
		reply := send(n)
		if reply.Status < http.StatusBadRequest {
			continue
		}
		reply.Want(http.StatusTooManyRequests, phrases...)
		if stored := storedBytes(s) - before; n == 0 || stored > most {
			s.T.Errorf("%d requests stored %d bytes, and the most is %d", n, stored, most)
		}
		return time.Duration(rig.Must(strconv.Atoi(reply.Header.Get("Retry-After")))(s.T)) * time.Second
	}
	s.T.Fatal("it was never refused")
	return 0
}

func ownApp(s *rig.Site, login string, more rig.Object) (app rig.App, route string) {
	body := rig.Object{"client_name": "Mine", "redirect_uris": []string{rig.Callback}}
	for name, value := range more {
		body[name] = value
	}
	made := s.API(login, http.MethodPost, "/api/oauth/apps", body).Want(http.StatusCreated)
	app = rig.App{App: rig.Must(s.Node.Core.FindApp(s.T.Context(), made.Field("client_id")))(s.T), Secret: made.Field("client_secret")}
	return app, "/api/oauth/my-apps/" + app.ID.String()
}

func TestUploadingLogosInALoopStopsAtTheDefaultBudget(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	login := s.Login(s.User("ada"))
	_, route := ownApp(s, login, nil)
	upload := func(int) rig.Reply {
		noise, file := image.NewGray(image.Rect(0, 0, 500, 500)), &bytes.Buffer{}
		rand.Read(noise.Pix)
		rig.Check(t, png.Encode(file, noise))
		return s.Do(s.Request(http.MethodPut, route+"/logo", file.String(), "Authorization", "Bearer "+login, "Content-Type", "image/png"))
	}
	wait := flood(s, 10_500_000, upload, "write budget of this user", "10 MB an hour")
	upload(0).Want(http.StatusTooManyRequests)
	s.Clock.Advance(wait)
	upload(0).Want(http.StatusOK)

	rig.Equal(t, "how often it was recorded", s.Count("BudgetExceeded"), 1)
	s.API(s.Login(s.Staff("root", domain.Auditor)), http.MethodGet, "/api/admin/audit/findings", nil).Want(http.StatusOK, "write_budget_exceeded")
}

func TestEverythingThatAUserCanRepeatHasABudget(t *testing.T) {
	t.Parallel()
	s := withSmallBudgets(t)
	receiver, adminsApp := rig.EchoService(t), s.App(nil)
	for name, prepare := range map[string]func(s *rig.Site, user rig.User) func(int) rig.Reply{
		"editing": func(s *rig.Site, user rig.User) func(int) rig.Reply {
			login := s.Login(user)
			_, route := ownApp(s, login, nil)
			return func(n int) rig.Reply {
				return s.API(login, http.MethodPatch, route, rig.Object{"client_name": fmt.Sprint("Shop ", n)})
			}
		},
		"test-webhook": func(s *rig.Site, user rig.User) func(int) rig.Reply {
			login := s.Login(user)
			_, route := ownApp(s, login, rig.Object{"webhook_url": receiver})
			return func(int) rig.Reply { return s.API(login, http.MethodPost, route+"/test-webhook", nil) }
		},
		"authorizing": func(s *rig.Site, user rig.User) func(int) rig.Reply {
			browser := s.SignedIn(user)
			browser.Code(adminsApp)
			return func(int) rig.Reply { return browser.Authorize(adminsApp) }
		},
		"refreshing": func(s *rig.Site, user rig.User) func(int) rig.Reply {
			public := s.App(func(a *domain.AppSettings) { a.AuthMethod = domain.AuthNone })
			token := s.SignedIn(user).Grant(public).Refresh
			return func(int) rig.Reply {
				reply := s.Refresh(public, token)
				if reply.Status == http.StatusOK {
					token = reply.Tokens().Refresh
				}
				return reply
			}
		},
		"client-credentials": func(s *rig.Site, user rig.User) func(int) rig.Reply {
			app, _ := ownApp(s, s.Login(user), rig.Object{"grant_types": []string{domain.GrantClientCredentials}})
			return func(int) rig.Reply { return s.As(app, "/o/token", "grant_type", domain.GrantClientCredentials) }
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := s.For(t)
			flood(s, smallBudget*11/10, prepare(s, s.User(name)), "write budget of this user")
		})
	}
}

func TestAUserOutOfBudgetStillSignsInAndTakesAccessAway(t *testing.T) {
	t.Parallel()
	s := withSmallBudgets(t)
	ada, shop := s.User("ada"), s.App(nil)
	login, tokens := s.Login(ada), [2]rig.Tokens{s.SignedIn(ada).Grant(shop), s.SignedIn(ada).Grant(shop)}
	_, route := ownApp(s, login, rig.Object{"redirect_uris": []string{rig.Callback, rig.Callback + "2"}})
	rename := func(n int) rig.Reply {
		return s.API(login, http.MethodPatch, route, rig.Object{"client_name": fmt.Sprint("Shop ", n)})
	}
	flood(s, smallBudget*11/10, rename)

	tokens[0] = s.Refresh(shop, tokens[0].Refresh).Tokens() // An admin's app pays for itself.
	s.Revoke(shop, tokens[0].Refresh).Want(http.StatusOK)
	again := s.Login(ada)
	s.API(again, http.MethodDelete, "/api/user/connected-apps/"+shop.ID.String(), nil).Want(http.StatusNoContent)
	s.WantDead(shop, tokens[1])
	s.API(again, http.MethodPatch, route, rig.Object{"redirect_uris": []string{rig.Callback}}).Want(http.StatusOK)
	s.API(again, http.MethodPost, route+"/rotate-secret", nil).Want(http.StatusOK)
	rename(-1).Want(http.StatusTooManyRequests)
	s.API(again, http.MethodDelete, route, nil).Want(http.StatusNoContent)
	s.API(again, http.MethodPost, "/api/auth/logout", nil).Want(http.StatusNoContent)
}

func TestAStrangerSpendsOnlyTheBudgetOfTheirAddress(t *testing.T) {
	t.Parallel()
	s := withSmallBudgets(t, settings.TrustedProxies.Name, "127.0.0.1/32")
	ada := s.User("ada")
	app := s.App(func(a *domain.AppSettings) { a.WriteBudget = smallBudget / 10 })
	from := func(address string, pairs ...string) rig.Reply {
		return s.Do(s.Request(http.MethodPost, "/o/authorization", rig.AuthorizationQuery(app, pairs...),
			"Content-Type", "application/x-www-form-urlencoded", "X-Forwarded-For", address))
	}
	before := storedBytes(s)
	refusal := from("203.0.113.1", "login_hint", strings.Repeat("x", 55_000)).Location().Query()
	rig.Equal(t, "the answer to a long hint", refusal.Get("error_description"), "login_hint must be at most 1024 bytes")
	rig.Equal(t, "what it stored", storedBytes(s), before)

	flood(s, smallBudget*11/10, func(n int) rig.Reply {
		return from(fmt.Sprintf("2001:db8::%x", n+1), "login_hint", ada.Email, "nonce", strings.Repeat("n", 4000))
	}, "write budget of this address")
	if other := from("203.0.113.1"); other.Status >= http.StatusBadRequest {
		t.Errorf("another address got %s", other)
	}
	s.WantLive(app, s.SignedIn(ada).Grant(app))
}

func TestAnAppThatRegistersItselfStoresLittle(t *testing.T) {
	t.Parallel()
	s := rig.Start(t, settings.OpenRegistration.Name, "true")
	var uris []string
	for n := range 30 {
		uris = append(uris, fmt.Sprintf("https://app.example/%d/%s", n, strings.Repeat("x", 2000)))
	}
	s.API("", http.MethodPost, "/o/register", rig.Object{"redirect_uris": uris}).Want(http.StatusBadRequest, "redirect_uris", "8 KiB together")
	s.API("", http.MethodPost, "/o/register", rig.Object{"redirect_uris": uris[:3]}).Want(http.StatusCreated)
}

func TestAnAdminsAppHasNoLimitUntilItIsGivenOne(t *testing.T) {
	t.Parallel()
	s := withSmallBudgets(t)
	app := s.App(func(a *domain.AppSettings) {
		a.GrantTypes = []string{domain.GrantCode, domain.GrantRefresh, domain.GrantClientCredentials}
	})
	ada := s.User("ada")
	browser, login, before := s.SignedIn(ada), s.Login(ada), storedBytes(s)
	for storedBytes(s)-before < 2*smallBudget {
		browser.Grant(app)
	}

	_, route := ownApp(s, login, nil)
	s.API(login, http.MethodPatch, route, rig.Object{"write_budget": 1e9}).Want(http.StatusForbidden, "only an admin")
	s.API(s.Login(s.Staff("root", domain.Admin)), http.MethodPatch, "/api/admin/apps/"+app.ID.String(), rig.Object{"write_budget": 20_000}).Want(http.StatusOK)
	flood(s, 22_000, func(int) rig.Reply { return s.As(app, "/o/token", "grant_type", domain.GrantClientCredentials) }, "slow_down", "write_budget", "20000 bytes")
}
