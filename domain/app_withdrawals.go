package domain

import (
	"slices"
	"strings"
	"time"
)

// Withdrawals remembers when an app's lists were cut, so that what was taken from a grant does
// not return to it when the app gets it back. It is derived from AppChanged alone.
type Withdrawals struct {
	Scopes     Withdrawal `json:"scopes,omitzero"`
	GrantTypes Withdrawal `json:"grant_types,omitzero"`
	Resources  Withdrawal `json:"resources,omitzero"`
}

// Withdrawal is the latest cut of one list. It names what was kept and not what was removed, so
// it is never longer than the list, however often that changes.
type Withdrawal struct {
	// At is when everything but Kept was last withdrawn. It is zero for a list that was never cut.
	At time.Time `json:"at"`
	// Kept says when each of the others was last withdrawn, with the zero time for never.
	Kept map[string]time.Time `json:"kept,omitempty"`
}

func (w Withdrawals) after(before, now AppSettings, at time.Time) Withdrawals {
	if dropsAny(before.Scopes, now.Scopes) {
		w.Scopes = w.Scopes.cutTo(now.Scopes, at)
	}
	if dropsAny(before.GrantTypes, now.GrantTypes) {
		w.GrantTypes = w.GrantTypes.cutTo(now.GrantTypes, at)
	}
	if was, is := resourceNames(before.AllowedResources), resourceNames(now.AllowedResources); tightens(was, is) {
		w.Resources = w.Resources.cutTo(is, at)
	}
	return w
}

func dropsAny(before, now []string) bool {
	return slices.ContainsFunc(before, func(name string) bool { return !slices.Contains(now, name) })
}

// tightens is dropsAny for a limit that allows everything while it is empty.
func tightens(before, now []string) bool {
	return len(now) > 0 && (len(before) == 0 || dropsAny(before, now))
}

func (w Withdrawal) cutTo(names []string, at time.Time) Withdrawal {
	kept := make(map[string]time.Time, len(names))
	for _, name := range names {
		kept[name] = w.lastOf(name)
	}
	return Withdrawal{At: at, Kept: kept}
}

func (w Withdrawal) lastOf(name string) time.Time {
	if at, kept := w.Kept[name]; kept {
		return at
	}
	return w.At
}

// took reports whether a grant that began at a time has lost a name, which the app may or may
// not have now. Nodes' clocks are compared only for a name that was given back, so a clock that
// is wrong cannot delay a removal.
func (w Withdrawal) took(name string, appHasIt bool, began time.Time) bool {
	last := w.lastOf(name)
	return !w.At.IsZero() && (!appHasIt || !last.IsZero() && !began.After(last))
}

// URL libraries add a slash to a bare origin, so it makes no difference.
func resourceName(uri string) string { return strings.TrimSuffix(uri, "/") }

func resourceNames(uris []string) []string {
	names := make([]string, len(uris))
	for i, uri := range uris {
		names[i] = resourceName(uri)
	}
	return names
}
