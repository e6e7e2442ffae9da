package esdb_test

import (
	"bytes"
	"errors"
	"log/slog"
	"net/url"
	"strings"
	"testing"

	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/eventlog/esdb"
	"github.com/grantlog/grantlog/internal/testkit/esdbtest"
	"github.com/grantlog/grantlog/internal/testkit/logtest"
)

func wantAdvice(t *testing.T, situation string, err error, advice string) {
	t.Helper()
	if err == nil || errors.Is(err, eventlog.ErrUnavailable) ||
		!strings.Contains(err.Error(), advice) || strings.Contains(err.Error(), "hunter2") {
		t.Errorf("%s: got error %v, want a lasting one with %q and no password", situation, err, advice)
	}
}

func TestOpenRefusesBadURLsWithoutRevealingThePassword(t *testing.T) {
	t.Parallel()
	for bad, advice := range map[string]string{
		"":                                                     "esdb://",
		"https://me:hunter2@127.0.0.1":                         "esdb://",
		"esdb://me:hunter2@127.0.0.1:port":                     "port",
		"esdb://me:hunter2@":                                   "host",
		"esdb://me:1/hunter2@127.0.0.1":                        "percent-encode",
		"esdb://me:1?hunter2@127.0.0.1":                        "percent-encode",
		"esdb://me:%zzhunter2@127.0.0.1":                       "percent-encode",
		"esdb://hunter2@127.0.0.1":                             "user:password",
		"esdb://me:hunter2@127.0.0.1?tls=maybe":                "true or false",
		"esdb://me:hunter2@127.0.0.1?tlsCaFile=missing.pem":    "missing.pem",
		"esdb://me:hunter2@127.0.0.1?userCertFile=missing.pem": "userKeyFile",
	} {
		_, err := esdb.Open(bad, testPrefix)
		wantAdvice(t, bad, err, advice)
	}
}

func TestOpenRefusesBadPrefixes(t *testing.T) {
	t.Parallel()
	for _, bad := range []string{"", ".", "grantlog", "grantlog-", "$grantlog.", "a b.", "\xff.", strings.Repeat("a", 100) + "."} {
		_, err := esdb.Open("esdb://127.0.0.1", bad)
		wantAdvice(t, bad, err, "ending in a dot")
	}
}

func TestCredentialsWithoutTLSAreWarnedOf(t *testing.T) {
	var output bytes.Buffer
	defer slog.SetDefault(slog.Default())
	slog.SetDefault(slog.New(slog.NewTextHandler(&output, nil)))

	double := esdbtest.Start(t, esdbtest.Options{})
	log := open(t, strings.Replace(double.URL(), "//", "//me:hunter2@", 1), testPrefix)
	double.Inject(esdbtest.LostAnswer) // The client would log this by default.
	logtest.Append(t, log, "grant-a", eventlog.NoStream, 1)

	if got := output.String(); strings.Count(got, "\n") != 1 || !strings.Contains(got, "not sent") || strings.Contains(got, "hunter2") {
		t.Errorf("logged %q, want one warning", got)
	}
}

func TestRefusedLoginsNameTheCure(t *testing.T) {
	t.Parallel()
	double := esdbtest.Start(t, esdbtest.Options{Secure: true})
	for name, c := range map[string]struct {
		user   *url.Userinfo
		advice string
	}{
		"no login":         {nil, "$admins"},
		"an ordinary user": {esdbtest.OrdinaryUser, "$admins"},
		"a wrong password": {url.UserPassword("admin", "hunter2"), "user name and password"},
	} {
		log := open(t, double.URLFor(c.user, double.Nodes...), testPrefix)
		_, err := log.Head(t.Context())
		wantAdvice(t, name+" finds the head", err, c.advice)
		_, err = logtest.Subscribe(t, log, eventlog.Checkpoint{}).Next(t.Context(), 1)
		wantAdvice(t, name+" subscribes", err, c.advice)
	}
}

func TestAnUntrustedCertificateIsNamed(t *testing.T) {
	t.Parallel()
	double := esdbtest.Start(t, esdbtest.Options{Secure: true})
	withoutCA, _, _ := strings.Cut(double.URL(), "?")
	if _, err := open(t, withoutCA, testPrefix).Head(t.Context()); err == nil || !strings.Contains(err.Error(), "certificate") {
		t.Errorf("got error %v", err)
	}
}

func TestEachSchemeReachesTheStore(t *testing.T) {
	t.Parallel()
	double := esdbtest.Start(t, esdbtest.Options{Secure: true})
	for _, scheme := range []string{"esdb", "esdb+discover", "kurrentdb", "kurrentdb+discover"} {
		_, err := open(t, strings.Replace(double.URL(), "esdb", scheme, 1), testPrefix).Head(t.Context())
		logtest.WantError(t, scheme, err, nil)
	}
}

func TestAnOutageIsReportedWithoutTheClientsApology(t *testing.T) {
	t.Parallel()
	double, log := start(t, esdbtest.Options{})
	double.Inject(esdbtest.CommitTimeout, esdbtest.CommitTimeout, esdbtest.CommitTimeout)
	_, timedOut := log.Append(t.Context(), "grant-a", eventlog.NoStream, logtest.Events(1)...)
	double.Nodes[0].Cut()
	_, cut := log.Head(t.Context())
	for cause, err := range map[string]error{"the commit timed out": timedOut, "code = Unavailable": cut} {
		if !errors.Is(err, eventlog.ErrUnavailable) || strings.Contains(err.Error(), "sorry") || !strings.Contains(err.Error(), cause) {
			t.Errorf("got error %v, want an outage with %q and no apology", err, cause)
		}
	}
}
