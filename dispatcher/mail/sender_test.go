package mail

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"net"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/grantlog/grantlog/internal/testkit/mailtest"
)

const sentBy = "Login <login@site.test>"

var sample = Letter{ID: "42", To: "ada@example.test", Site: "Café", Subject: "Grüße", Paragraphs: []string{"First.", "Second."},
	Action: "Confirm", URL: "https://site.test/link?token=" + strings.Repeat("a=", 60), Footnote: "Works once."}

func startRelay(t *testing.T, options mailtest.Options) *mailtest.Relay {
	t.Helper()
	relay, err := mailtest.Start(options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(relay.Close)
	return relay
}

func newSender(t *testing.T, url string) *Sender {
	t.Helper()
	sender, err := NewSender(url, sentBy)
	if err != nil {
		t.Fatal(err)
	}
	return sender
}

func mustSend(t *testing.T, sender *Sender, relay *mailtest.Relay, letter Letter) mailtest.Message {
	t.Helper()
	if err := sender.Send(t.Context(), letter); err != nil || len(relay.Messages()) != 1 {
		t.Fatalf("sent %d mails: %v", len(relay.Messages()), err)
	}
	return relay.Messages()[0]
}

func mustFail(t *testing.T, sender *Sender, relay *mailtest.Relay, letter Letter) *Failure {
	t.Helper()
	failure, failed := errors.AsType[*Failure](sender.Send(t.Context(), letter))
	if !failed || len(relay.Messages()) != 0 {
		t.Fatalf("sent %d mails, with failure %v", len(relay.Messages()), failure)
	}
	return failure
}

// certificate borrows httptest's, which is for 127.0.0.1.
func certificate() (*tls.Config, *x509.CertPool) {
	server := httptest.NewTLSServer(nil)
	defer server.Close()
	roots := x509.NewCertPool()
	roots.AddCert(server.Certificate())
	return &tls.Config{Certificates: server.TLS.Certificates}, roots
}

func TestALetterArrivesAsTextAndHTML(t *testing.T) {
	relay := startRelay(t, mailtest.Options{})
	got := mustSend(t, newSender(t, "smtp://"+relay.Addr), relay, sample)

	if got.From != "login@site.test" || got.To != sample.To || got.Subject != sample.Subject {
		t.Errorf("got %q from %s to %s", got.Subject, got.From, got.To)
	}
	if got.Header.Get("Message-Id") != "<42@site.test>" || got.Header.Get("Auto-Submitted") != "auto-generated" || !got.Header.Has("Date") {
		t.Errorf("header = %v", got.Header.Map())
	}
	for _, want := range []string{sample.Site, "First.", "Second.", sample.Action, sample.URL, sample.Footnote} {
		if !strings.Contains(got.Text, want) || !strings.Contains(got.HTML, want) {
			t.Errorf("%q is missing from a part:\n%s\n%s", want, got.Text, got.HTML)
		}
	}
}

func TestMarkupAndLineBreaksStayText(t *testing.T) {
	const markup = `<b onclick="x">bold</b>`
	relay := startRelay(t, mailtest.Options{})
	got := mustSend(t, newSender(t, "smtp://"+relay.Addr), relay, Letter{ID: "1", To: sample.To, Site: markup,
		Subject: markup + "\r\nBcc: bob@example.test", Paragraphs: []string{markup + "\r\n.\r\nthe end"}, Action: markup, URL: sample.URL, Footnote: markup})

	if strings.Contains(got.HTML, "<b ") || !strings.Contains(got.HTML, "&lt;b onclick") || !strings.Contains(got.Text, markup) {
		t.Errorf("markup did not stay text:\n%s\n%s", got.Text, got.HTML)
	}
	if got.Header.Has("Bcc") || !strings.Contains(got.Text, "the end") {
		t.Errorf("a line break changed the mail: %v\n%s", got.Header.Map(), got.Text)
	}
}

func TestLoginOverTLS(t *testing.T) {
	config, roots := certificate()
	for scheme, security := range map[string]security{"smtp": startTLS, "smtps": implicitTLS} {
		t.Run(scheme, func(t *testing.T) {
			relay := startRelay(t, mailtest.Options{User: "me", Password: "p@ss", TLS: config, Implicit: security == implicitTLS})
			sender := newSender(t, scheme+"://me:p%40ss@"+relay.Addr)
			sender.security = security // Loopback would go without STARTTLS.

			if failure := mustFail(t, sender, relay, sample); !errors.As(failure, new(*tls.CertificateVerificationError)) {
				t.Errorf("an unknown certificate gave: %v", failure)
			}
			sender.tls.RootCAs = roots
			if !mustSend(t, sender, relay, sample).Encrypted {
				t.Error("the mail went in the clear")
			}
		})
	}
}

func TestARelayWithoutSTARTTLSGetsNothing(t *testing.T) {
	relay := startRelay(t, mailtest.Options{})
	sender := newSender(t, "smtp://"+relay.Addr)
	sender.security = startTLS
	if failure := mustFail(t, sender, relay, sample); failure.Undeliverable || !strings.Contains(failure.Error(), "STARTTLS") {
		t.Errorf("failure = %v", failure)
	}
}

func TestOnlyARefusedAddressIsUndeliverable(t *testing.T) {
	relay := startRelay(t, mailtest.Options{User: "me", Password: "right"})
	for code, undeliverable := range map[int]bool{450: false, 530: false, 554: false, 550: true, 553: true} {
		relay.Refuse(code)
		failure := mustFail(t, newSender(t, "smtp://me:right@"+relay.Addr), relay, sample)
		if failure.Code != code || failure.Undeliverable != undeliverable || strings.Contains(failure.Error(), sample.To) {
			t.Errorf("%d gave %q, undeliverable = %t", code, failure, failure.Undeliverable)
		}
	}
	relay.Refuse(0)
	failure := mustFail(t, newSender(t, "smtp://me:wrong@"+relay.Addr), relay, sample)
	if failure.Code != 535 || failure.Undeliverable || strings.Contains(failure.Error(), "wrong") {
		t.Errorf("a wrong password gave %q, undeliverable = %t", failure, failure.Undeliverable)
	}
	if failure := mustFail(t, newSender(t, "smtp://me:right@"+relay.Addr), relay, Letter{To: "no address"}); !failure.Undeliverable {
		t.Errorf("a malformed address gave %q", failure)
	}
}

func TestASilentRelayIsLeftWhenTheContextEnds(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	ctx, cancel := context.WithCancel(t.Context())
	sender, sent := newSender(t, "smtp://"+listener.Addr().String()), make(chan error)
	go func() { sent <- sender.Send(ctx, sample) }()
	conn, err := listener.Accept()
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	cancel()
	if err := <-sent; !errors.Is(err, context.Canceled) {
		t.Errorf("error = %v", err)
	}
}

func TestSettings(t *testing.T) {
	for url, want := range map[string]struct {
		port     int
		security security
	}{
		"smtp://mail.test":            {587, startTLS},
		"smtps://me:secret@mail.test": {465, implicitTLS},
		"smtp://mail.test:25?tls=off": {25, plainText},
		"smtp://localhost:1025":       {1025, plainText},
	} {
		if got := newSender(t, url); got.port != want.port || got.security != want.security {
			t.Errorf("%s: port %d, security %d", url, got.port, got.security)
		}
	}
	for _, url := range []string{"", "mail.test:25", "http://mail.test", "smtp://me:secret/x@mail.test", "smtp://me:secret%@mail.test",
		"smtp://mail.test:0", "smtp://mail.test:70000", "smtps://mail.test?tls=off", "smtp://mail.test?tls=no"} {
		if _, err := NewSender(url, sentBy); !errors.Is(err, errBadURL) {
			t.Errorf("%q: error = %v", url, err)
		}
	}
	if _, err := NewSender("smtp://mail.test", "nobody"); err == nil {
		t.Error("a sender without an address was accepted")
	}
}
