package domain

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"
)

// The scope that releases each claim about a user.
var scopeOfClaim = map[string]string{
	"name": ScopeProfile, "picture": ScopeProfile, "email": ScopeEmail, "email_verified": ScopeEmail, "github": ScopeGitHub, "key": ScopeKey,
	"groups": ScopeGroups,
}

// claimsRequest is the claims parameter (OpenID Connect Core §5.5).
type claimsRequest struct {
	UserInfo map[string]requestedClaim `json:"userinfo"`
	IDToken  map[string]requestedClaim `json:"id_token"`
}

type requestedClaim struct {
	Essential bool  `json:"essential"`
	Value     any   `json:"value"`
	Values    []any `json:"values"`
}

func parseClaimsRequest(parameter string) (request claimsRequest, err error) {
	if parameter != "" && (len(parameter) > MaxEchoedBytes || json.Unmarshal([]byte(parameter), &request) != nil) {
		err = Refuse(InvalidRequest, "claims must be a JSON object with userinfo or id_token, of at most %d bytes", MaxEchoedBytes)
	}
	return request, err
}

// scopes returns the scopes that release the requested claims, so that the user only ever consents
// to scopes. A claim that the app may not have is left out, which §5.5.1 allows.
func (c claimsRequest) scopes(app App, catalogue Catalogue) (scopes Scopes) {
	for _, requested := range []map[string]requestedClaim{c.UserInfo, c.IDToken} {
		for _, claim := range slices.Sorted(maps.Keys(requested)) {
			if app.Scopes.Has(scopeOfClaim[claim]) {
				scopes = scopes.With(scopeOfClaim[claim])
			}
		}
	}
	return scopes.Without(catalogue.deprecated(scopes)...)
}

// acrValues is the acr that the ID token is to have, written as acr_values is (§5.5.1.1).
func (c claimsRequest) acrValues() (values string) {
	for _, value := range append(c.IDToken["acr"].Values, c.IDToken["acr"].Value) {
		text, _ := value.(string)
		values += text + " "
	}
	return values
}

// checkACR refuses a request that insists on an acr which we never give (§5.5.1.1).
func (c claimsRequest) checkACR() error {
	wanted := strings.Fields(c.acrValues())
	if c.IDToken["acr"].Essential && len(wanted) > 0 && !slices.Contains(wanted, SingleFactorACR) && !onlyMultiFactor(c.acrValues()) {
		return Refuse(UnmetAuthentication, "an essential acr must allow %s or %s", SingleFactorACR, MultiFactorACR)
	}
	return nil
}

// subject is the user whom the ID token must be for, or "".
func (c claimsRequest) subject() string {
	subject, _ := c.IDToken["sub"].Value.(string)
	return subject
}
