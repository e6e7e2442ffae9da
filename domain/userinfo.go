package domain

import (
	"cmp"
	"encoding/json"
)

// Subject is the sub by which every app knows the user.
func (u User) Subject() string { return cmp.Or(string(u.Import.Subject), u.ID.String()) }

// ReleasedClaims is what an app may know of the user, given its scopes. key
// makes the value of the key scope.
func (u User) ReleasedClaims(scopes Scopes, key func() string) map[string]any {
	claims := map[string]any{"sub": u.Subject()}
	if scopes.Has(ScopeProfile) {
		putIfSet(claims, "name", u.Name)
		putIfSet(claims, "picture", u.Picture)
	}
	if scopes.Has(ScopeEmail) {
		claims["email"], claims["email_verified"] = u.Email, u.EmailVerified
	}
	if scopes.Has(ScopeGitHub) && u.GitHub.ID != "" {
		github := map[string]any{"id": json.Number(u.GitHub.ID)}
		putIfSet(github, "login", u.GitHub.Login)
		putIfSet(github, "name", u.GitHub.Name)
		putIfSet(github, "email", u.GitHub.Email)
		putIfSet(github, "avatarUrl", u.GitHub.AvatarURL)
		claims["github"] = github
	}
	if scopes.Has(ScopeGroups) {
		claims["groups"] = u.Groups.Names()
	}
	if scopes.Has(ScopeKey) {
		claims["key"] = key()
	}
	return claims
}

// An absent claim is left out, not sent empty (OpenID Connect Core §5.3.2).
func putIfSet(claims map[string]any, name string, value Personal) {
	if value != "" {
		claims[name] = value
	}
}
