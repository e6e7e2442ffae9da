package findings

import (
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/audit"
	"github.com/grantlog/grantlog/domain"
)

const (
	failureBurst = 5
	codeBurst    = 5
	codeWindow   = time.Hour
)

func refreshTokenReuse() watcher { return reuseOf(domain.RefreshToken) }

func codeReplay() watcher { return reuseOf(domain.AuthorizationCode) }

func reuseOf(credential domain.Credential) watcher {
	return func(r *audit.Record) string {
		if e, ok := r.Data.(domain.ReuseDetected); ok && e.Of == credential {
			return r.Summary
		}
		return ""
	}
}

func writeBudgetExceeded() watcher {
	return func(r *audit.Record) string {
		if _, ok := r.Data.(domain.BudgetExceeded); ok {
			return r.Summary
		}
		return ""
	}
}

func failuresThenSuccess() watcher {
	failures := map[uuid.UUID][]time.Time{}
	recent := func(r *audit.Record) []time.Time {
		return slices.DeleteFunc(failures[r.UserID], func(at time.Time) bool { return r.Time.Sub(at) > domain.ThrottleWindow })
	}
	return func(r *audit.Record) string {
		switch r.Data.(type) {
		case domain.SignInFailed, domain.SecondFactorFailed:
			if r.UserID != uuid.Nil {
				failures[r.UserID] = append(recent(r), r.Time)
			}
		case domain.SignedIn:
			count := len(recent(r))
			if delete(failures, r.UserID); count >= failureBurst {
				return fmt.Sprintf("%s signed in after %d failed attempts in %.0f minutes", r.User(), count, domain.ThrottleWindow.Minutes())
			}
		}
		return ""
	}
}

func redirectChangedBeforeBurst() watcher {
	type redirect struct {
		app uuid.UUID
		uri string
	}
	registered, addedAt, codes := map[uuid.UUID][]string{}, map[redirect]time.Time{}, map[redirect]int{}
	return func(r *audit.Record) string {
		switch e := r.Data.(type) {
		case domain.AppRegistered:
			registered[r.AppID] = e.Settings.RedirectURIs
		case domain.AppChanged:
			for _, uri := range e.Settings.RedirectURIs {
				if to := (redirect{r.AppID, uri}); !slices.Contains(registered[r.AppID], uri) {
					addedAt[to], codes[to] = r.Time, 0
				}
			}
			registered[r.AppID] = e.Settings.RedirectURIs
		case domain.CodeIssued:
			if to := (redirect{r.AppID, e.RedirectURI}); r.Time.Sub(addedAt[to]) <= codeWindow {
				if codes[to]++; codes[to] == codeBurst {
					return fmt.Sprintf("%s was sent %d codes at %s within an hour of adding that URI", r.App(), codeBurst, e.RedirectURI)
				}
			}
		}
		return ""
	}
}

func secretFromNewNetwork() watcher {
	known := map[uuid.UUID]map[netip.Prefix]bool{}
	return func(r *audit.Record) string {
		secret, network := secretOf(r), networkOf(r)
		if secret == 0 || !network.IsValid() || known[r.AppID][network] {
			return ""
		}
		if known[r.AppID] == nil {
			known[r.AppID] = map[netip.Prefix]bool{network: true}
			return ""
		}
		known[r.AppID][network] = true
		return fmt.Sprintf("secret %d of %s was used from %s for the first time", secret, r.App(), network)
	}
}

// grantMovedNetwork compares only calls of the token endpoint: the code goes to
// the user's browser, which is rarely where the app is.
func grantMovedNetwork() watcher {
	type place struct {
		networks []netip.Prefix
		until    time.Time
	}
	places, tidyAt := map[uuid.UUID]place{}, 1024
	return func(r *audit.Record) string {
		until, network := domain.IssueOf(r.Data).RefreshExpiresAt, networkOf(r)
		if until.IsZero() || !network.IsValid() {
			return ""
		}
		if len(places) >= tidyAt {
			maps.DeleteFunc(places, func(_ uuid.UUID, p place) bool { return p.until.Before(r.Time) })
			tidyAt = 2*len(places) + 1024
		}
		before := places[r.GrantID].networks
		if slices.Contains(before, network) {
			places[r.GrantID] = place{before, until}
			return ""
		}
		if places[r.GrantID] = (place{append(before, network), until}); len(before) == 0 {
			return ""
		}
		return fmt.Sprintf("a grant to %s by %s moved from %s to %s", r.App(), r.User(), before[len(before)-1], network)
	}
}

// secretOf is the number of the app's secret that caused an event, or zero.
func secretOf(r *audit.Record) int {
	switch e := r.Data.(type) {
	case domain.CodeRejected:
		return e.Secret
	case domain.ReuseDetected:
		return e.Secret
	case domain.GrantRevoked:
		return e.Secret
	}
	return domain.IssueOf(r.Data).Secret
}

// networkOf is the caller's /24 or /48. It is not valid if the address is sealed or erased.
func networkOf(r *audit.Record) netip.Prefix {
	if !audit.Readable(r.IP) {
		return netip.Prefix{}
	}
	address, _ := netip.ParseAddr(r.IP)
	bits := 48
	if address.Is4() {
		bits = 24
	}
	network, _ := address.Prefix(bits)
	return network
}
