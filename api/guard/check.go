package guard

import (
	"net/http"
	"slices"
	"strings"

	"github.com/grantlog/grantlog/api/wire"
	"github.com/grantlog/grantlog/domain"
)

// CheckRoute answers nginx's auth_request and Traefik's forward-auth.
const CheckRoute = "/o/check"

// Check decides on a request that another proxy describes. Every refusal is a
// 401 or a 403, since nginx turns any other status into a 500.
func (g *Guard) Check(w http.ResponseWriter, r *http.Request) {
	rules, err := g.describedRules(r)
	if err == nil {
		access, refusal := g.admit(r, rules)
		if err = refusal; err == nil {
			identify(w.Header(), access)
			return
		}
	}
	problem := wire.Explain(w, r, g.Logger, err)
	if problem.Status < http.StatusInternalServerError && problem.Status != http.StatusUnauthorized {
		problem.Status = http.StatusForbidden
	}
	wire.WriteOAuthProblem(w, problem)
}

func (g *Guard) describedRules(r *http.Request) ([]*Rule, error) {
	method, err := described(r, "X-Forwarded-Method", "X-Original-Method")
	if err != nil {
		return nil, err
	}
	uri, err := described(r, "X-Forwarded-Uri", "X-Original-Uri")
	if err != nil {
		return nil, err
	}
	path, _, _ := strings.Cut(uri, "?")
	return g.rulesFor(method, path)
}

// described reads a value that proxies send under either name. They must
// agree, since the one that the proxy does not set comes from the caller.
func described(r *http.Request, name, alias string) (string, error) {
	values := slices.Compact(slices.Concat(r.Header.Values(name), r.Header.Values(alias)))
	if len(values) != 1 {
		return "", domain.Refuse(domain.InvalidRequest, "the proxy must send %s or %s, with one value", name, alias)
	}
	return values[0], nil
}
