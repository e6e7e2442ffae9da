package dispatcher

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/keys"
	"github.com/grantlog/grantlog/projections/core"
	"github.com/grantlog/grantlog/webhook"
)

func pxxlSignature(secret string, r request) string {
	mac := hmac.New(sha256.New, fmt.Appendf(nil, "%x", sha256.Sum256([]byte(secret))))
	fmt.Fprintf(mac, "%s.%s", r.header.Get("X-Pxxl-Timestamp"), r.body)
	return hex.EncodeToString(mac.Sum(nil))
}

func TestEachEventHasItsBodyAndHeaders(t *testing.T) {
	onBothLogs(t, func(w *world) {
		n, shop := w.start(), w.newApp()
		code := w.journal.Ring().Mint(keys.Code, keys.Token{ID: shop.authorize(ada)})
		shop.deny(ada)
		shop.revoke(ada)
		w.settle()
		must(n.SendTest(w.Context(), domain.Operator, shop.App))

		unix, sequence := w.now().Unix(), w.now().UnixMilli()
		body := func(name string, sequence int64, user uuid.UUID, rest string) string {
			return fmt.Sprintf(`{"event":"oauth.%s","timestamp":%d,"sequence":%d,"data":{"userId":"%s","scopes":%s}}`, name, unix, sequence, user, rest)
		}
		bodies := []string{
			body("authorized", sequence, ada, `["openid","email"],"code":"`+code+`"`),
			body("denied", sequence+1, ada, `["openid","email"],"redirectUri":"`+callback+`","reason":"access_denied","deniedAt":"2030-03-01T09:00:00Z"`),
			body("revoked", sequence+2, ada, `["openid","email"],"reason":"user_revoked","revokedAt":"2030-03-01T09:00:00Z"`),
			body("test", sequence, uuid.Nil, `["openid","profile"]`),
		}
		for i, r := range shop.expect("authorized", "denied", "revoked", "test") {
			if string(r.body) != bodies[i] || r.raw.Method != http.MethodPost || r.raw.RequestURI != "/hook?key=hush" {
				w.Errorf("got %s %s %s, want %s", r.raw.Method, r.raw.RequestURI, r.body, bodies[i])
			}
			for name, want := range map[string]string{
				"Content-Type": "application/json", "X-Pxxl-Event": r.Name, "X-Pxxl-Action-Type": r.Name,
				"X-Pxxl-Timestamp": strconv.FormatInt(unix, 10), "X-Pxxl-Signature": pxxlSignature(shop.secret, r), "Idempotency-Key": "",
			} {
				if got := r.header.Get(name); got != want {
					w.Errorf("%s of %s = %q, want %q", name, r.Name, got, want)
				}
			}
		}
		for _, entry := range must(w.journal.ReadAll(w.Context(), 0, 100)) {
			if strings.Contains(fmt.Sprint(entry), code) {
				w.Errorf("the code is in the log, in %T", entry.Event)
			}
		}
	})
}

func TestSignaturesMatchTheVectors(t *testing.T) {
	var vectors []struct {
		Name, Secret, Body string
		Now                int64
		Headers            map[string]string
	}
	if err := json.Unmarshal(must(os.ReadFile("../webhook/testdata/vectors.json")), &vectors); err != nil {
		t.Fatal(err)
	}
	checked := 0
	for _, v := range vectors {
		if v.Headers["x-pxxl-signature"] == "" { // It is not a delivery as we send it.
			continue
		}
		checked++
		hash := sha256.Sum256([]byte(v.Secret))
		header := signedHeader(webhook.Event{ID: v.Headers["webhook-id"]}, []byte(v.Body), [][]byte{hash[:]}, time.Unix(v.Now, 0))
		for name, want := range v.Headers {
			if got := header.Get(name); got != want {
				t.Errorf("%s: %s = %q, want %q", v.Name, name, got, want)
			}
		}
	}
	if checked == 0 {
		t.Error("no vector has both signatures")
	}
}

func TestTheStandardWebhooksLibraryAcceptsEachValidSecret(t *testing.T) {
	w := newWorld(t)
	w.elapsed.Store(int64(time.Since(w.now()).Truncate(time.Second))) // The library reads the real clock.
	w.start()
	shop := w.newApp()
	oldSecret, newSecret := shop.secret, keys.NewAppSecret()
	receiveWith := func(secret string) {
		key := sha256.Sum256([]byte(secret))
		library := must(standardwebhooks.NewWebhookRaw(key[:]))
		shop.answer(func(reply http.ResponseWriter, r request) {
			if library.Verify(r.body, r.header) != nil {
				reply.WriteHeader(http.StatusUnauthorized)
			}
		})
	}
	expect := func(status, signedWith string) {
		t.Helper()
		r := shop.expect("authorized")[0]
		if got := shop.history()[0].Status; got != status || r.header.Get("X-Pxxl-Signature") != pxxlSignature(signedWith, r) {
			t.Fatalf("the delivery is %s, want %s; its header is %v", got, status, r.header)
		}
	}
	receiveWith(oldSecret)
	shop.authorize(ada)
	expect("delivered", oldSecret)

	receiveWith(newSecret)
	shop.authorize(ada)
	expect("pending", oldSecret)
	shop.change(domain.SecretRotated{Number: 2, Secret: w.journal.Ring().EncryptAppSecret(shop.ID, newSecret), OldExpiresAt: w.now().Add(time.Minute)})
	shop.mu.Lock()
	shop.secret = newSecret
	shop.mu.Unlock()
	w.advance(time.Second)
	expect("delivered", newSecret)

	receiveWith(oldSecret)
	shop.authorize(ada)
	expect("delivered", newSecret)
	w.advance(time.Minute)
	shop.authorize(ada)
	expect("pending", newSecret)
}

func TestOnlyA2xxIsSuccess(t *testing.T) {
	w := newWorld(t)
	w.start()
	elsewhere := w.newApp()
	hijacked := func(reply string) handler {
		return func(writer http.ResponseWriter, _ request) {
			conn, _, _ := http.NewResponseController(writer).Hijack()
			defer conn.Close()
			if fmt.Fprint(conn, reply); reply != "" {
				<-w.Context().Done()
			}
		}
	}
	cases := map[string]struct {
		answer handler
		code   int
		fault  domain.Fault
	}{
		"299": {status(299), 299, domain.NoFault},
		"410": {status(410), 410, domain.FaultRejected},
		"a redirect": {func(reply http.ResponseWriter, r request) {
			http.Redirect(reply, r.raw, elsewhere.server.URL, http.StatusTemporaryRedirect)
		}, 307, domain.FaultRejected},
		"a body without end": {func(reply http.ResponseWriter, _ request) {
			for err := error(nil); err == nil; _, err = reply.Write(make([]byte, maxReplyBytes)) {
			}
		}, 200, domain.NoFault},
		"a body that never comes": {hijacked("HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\n"), 200, domain.NoFault},
		"an upgrade":              {hijacked("HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\r\n"), 101, domain.FaultRejected},
		"not HTTP":                {hijacked("hello\r\n"), 0, domain.FaultConnection},
		"a closed connection":     {hijacked(""), 0, domain.FaultConnection},
	}
	apps := map[string]*app{}
	for name, c := range cases {
		apps[name] = w.newApp()
		apps[name].answer(c.answer)
		apps[name].authorize(ada)
	}
	elsewhere.expect()
	for name, c := range cases {
		got := apps[name].history()[0]
		if len(got.Attempts) != 1 || got.Attempts[0].StatusCode != c.code || got.Attempts[0].Error != faultTexts[c.fault] ||
			(got.Status == "delivered") != (c.fault == domain.NoFault) {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestAnAttemptWithNoAnswerSaysWhy(t *testing.T) {
	w := newWorld(t)
	expect := func(shop *app, fault domain.Fault) {
		t.Helper()
		shop.authorize(ada)
		w.settle()
		if got := shop.history()[0]; got.Status != "pending" || len(got.Attempts) != 1 || got.Attempts[0].Error != faultTexts[fault] {
			t.Errorf("got %+v, want the fault %s", got, fault)
		}
	}
	n := w.start()
	unknownCertificate := httptest.NewUnstartedServer(nil)
	unknownCertificate.Config.ErrorLog = log.New(io.Discard, "", 0)
	unknownCertificate.StartTLS()
	defer unknownCertificate.Close()
	expect(w.newApp(func(a *domain.AppRegistered) { a.Settings.WebhookURL = unknownCertificate.URL + "?key=hush" }), domain.FaultTLS)
	n.stop()

	w.limits.attempt = time.Millisecond
	n, slow := w.start(), w.newApp()
	slow.hang()
	expect(slow, domain.FaultTimeout)
	n.stop()

	w.limits.attempt, w.allowed = patience, nil
	w.start()
	private := w.newApp()
	expect(private, domain.FaultAddress)
	private.expect()

	if strings.Contains(w.output.String(), "hush") {
		t.Error("a URL's query was logged")
	}
}

func TestNothingIsSentUntilCoreShowsTheEvent(t *testing.T) {
	w := newWorld(t)
	n, shop := w.start(), w.newApp()
	shop.deny(bob)
	earlier := uuid.MustParse(shop.expect("denied")[0].ID)

	holdingCore := must(w.pool.Begin(t.Context()))
	defer func() { _ = holdingCore.Rollback(t.Context()) }()
	must(holdingCore.Exec(t.Context(), `SELECT FROM `+core.Schema+`.checkpoint FOR UPDATE`))
	shop.authorize(ada)
	w.await("its lane is leased", func() bool { return w.leases() == 1 })
	must(n.Redeliver(t.Context(), domain.Operator, shop.App, earlier))
	w.await("a later request is met", func() bool { return shop.history()[1].Status == "delivered" })
	if got := shop.take(); len(got) != 1 || got[0].Name != "oauth.denied" {
		t.Fatalf("with core held back, received %+v", got)
	}

	shop.answer(func(_ http.ResponseWriter, r request) {
		code, _ := w.journal.Ring().Check(keys.Code, r.Data.Code)
		if grant, _, err := n.config.Core.Grant(t.Context(), code.ID); err != nil || grant.State.UserID != ada {
			t.Errorf("calling back, the receiver found %+v: %v", grant, err)
		}
	})
	if err := holdingCore.Rollback(t.Context()); err != nil {
		t.Fatal(err)
	}
	shop.expect("authorized")
}
