package guard

import (
	"context"
	"errors"
	"log/slog"
	"maps"
	"net"
	"net/http"
	"net/http/httputil"
	"net/url"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/grantlog/grantlog/api/admission"
	"github.com/grantlog/grantlog/api/wire"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/queries"
)

// Services behind other proxies believe headers that start like these. An
// upgraded connection could carry further requests that no rule has seen.
var withheldHeaders = []string{
	identityPrefix, "x-forwarded-", "x-auth-request-", "x-original-", "x-remote-", "remote-", "x-user", "x-real-ip",
	"authorization", "dpop", "upgrade", "connection",
}

func newTransport() *http.Transport {
	return &http.Transport{DialContext: (&net.Dialer{Timeout: 5 * time.Second}).DialContext,
		MaxIdleConnsPerHost: 128, IdleConnTimeout: time.Minute, ForceAttemptHTTP2: true, DisableCompression: true}
}

// plainName is a header's name as CGI-style servers see it, to which all punctuation is the same.
func plainName(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return '-'
	}, name)
}

func (g *Guard) pass(w http.ResponseWriter, r *http.Request, escapedPath string, rules []*Rule) error {
	access, err := g.admit(r, r.Method, g.Site.URL(escapedPath), rules)
	if err != nil {
		return err
	}
	rule := rules[len(rules)-1]
	if rule.Upstream == nil {
		return &wire.Problem{Status: http.StatusNotImplemented, Code: "not_implemented",
			Description: "the token and its scope are good, but no upstream is configured for this route: the operator names one in GRANTLOG_GUARD_FILE"}
	}
	ours := w.Header().Clone() // The proxy clears them when it passes on a 1xx answer.
	proxy := httputil.ReverseProxy{
		Transport: g.transport,
		ErrorLog:  slog.NewLogLogger(g.Logger.Handler(), slog.LevelDebug),
		Rewrite: func(p *httputil.ProxyRequest) {
			p.Out.URL.Path, _ = url.PathUnescape(escapedPath) // segmentsOf has decoded it once already.
			p.Out.URL.RawPath, p.Out.URL.RawQuery = escapedPath, p.In.URL.RawQuery
			p.SetURL(rule.Upstream)
			rewriteHeaders(p.Out, access)
		},
		ModifyResponse: func(response *http.Response) error {
			maps.Copy(w.Header(), ours)
			mergeHeaders(w, response.Header)
			return nil
		},
		ErrorHandler: func(_ http.ResponseWriter, _ *http.Request, cause error) {
			maps.Copy(w.Header(), ours)
			err = g.upstreamFailure(rule, cause)
		},
	}
	admission.HandOff(r.Context())
	proxy.ServeHTTP(w, r)
	return err
}

func rewriteHeaders(out *http.Request, access queries.Access) {
	for name := range out.Header {
		if slices.ContainsFunc(withheldHeaders, func(start string) bool { return strings.HasPrefix(plainName(name), start) }) {
			delete(out.Header, name)
		}
	}
	var cookies []string
	for cookie := range strings.SplitSeq(strings.Join(out.Header.Values("Cookie"), ";"), ";") {
		if cookie = strings.TrimSpace(cookie); cookie != "" && !wire.IsOurCookie(cookie) {
			cookies = append(cookies, cookie)
		}
	}
	if out.Header.Del("Cookie"); len(cookies) > 0 {
		out.Header.Set("Cookie", strings.Join(cookies, "; "))
	}
	origin := journal.OriginOf(out.Context())
	out.Header.Set("X-Forwarded-For", origin.IP)
	out.Header.Set("X-Request-Id", origin.RequestID)
	identify(out.Header, access)
}

// mergeHeaders lets the service's headers replace ours, except those that keep
// its answers from acting as pages of the issuer's origin.
func mergeHeaders(w http.ResponseWriter, theirs http.Header) {
	wire.AllowAnyOrigin(w)
	theirs["Set-Cookie"] = slices.DeleteFunc(theirs["Set-Cookie"], wire.IsOurCookie)
	for _, name := range []string{"Content-Security-Policy", "X-Content-Type-Options", "X-Frame-Options", "X-Request-Id"} {
		theirs.Del(name)
	}
	for name := range theirs {
		w.Header().Del(name)
	}
	w.Header().Add("Content-Security-Policy", "sandbox")
}

func (g *Guard) upstreamFailure(rule *Rule, cause error) error {
	if !errors.Is(cause, context.Canceled) {
		g.Logger.Warn("an upstream did not answer", "upstream", rule.Upstream.Host, "route", rule.Path, "error", cause)
	}
	if errors.Is(cause, context.DeadlineExceeded) {
		return &wire.Problem{Status: http.StatusGatewayTimeout, Code: "upstream_error", Description: "the service behind this route did not answer in time"}
	}
	return &wire.Problem{Status: http.StatusBadGateway, Code: "upstream_error", Description: "the service behind this route did not answer"}
}
