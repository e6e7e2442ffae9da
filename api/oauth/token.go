package oauth

import (
	"net/http"
	"strings"

	"github.com/grantlog/grantlog/api/wire"
	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/domain"
)

// tokenResponse is RFC 6749 §5.1.
type tokenResponse struct {
	AccessToken  string `json:"access_token"`
	TokenType    string `json:"token_type"`
	ExpiresIn    int    `json:"expires_in"`
	Scope        string `json:"scope"`
	RefreshToken string `json:"refresh_token,omitzero"`
	IDToken      string `json:"id_token,omitzero"`
}

var grants = map[string]func(*server, call) (commands.Tokens, error){
	domain.GrantCode:              (*server).exchangeCode,
	domain.GrantRefresh:           (*server).refresh,
	domain.GrantClientCredentials: (*server).clientCredentials,
}

func (s *server) token(c call) (any, error) {
	grantType := c.params.Require("grant_type")
	if err := c.params.Err(); err != nil {
		return nil, err
	}
	grant, supported := grants[grantType]
	if !supported {
		return nil, domain.Refuse(domain.UnsupportedGrantType, "grant_type must be among %s", strings.Join(domain.GrantTypes, ", "))
	}
	tokens, err := grant(s, c)
	if err != nil {
		return nil, err
	}
	// Another site could otherwise plant its own user's token in this browser.
	if c.client.App.FirstParty && c.r.Header.Get("Sec-Fetch-Site") != "cross-site" {
		cookie := s.Site.Cookie(wire.AccessTokenCookie, tokens.AccessToken, tokens.ExpiresIn)
		cookie.Secure = true
		http.SetCookie(c.w, cookie)
	}
	return tokenResponse{AccessToken: tokens.AccessToken, TokenType: "Bearer", ExpiresIn: int(tokens.ExpiresIn.Seconds()),
		Scope: tokens.Scopes.String(), RefreshToken: tokens.RefreshToken, IDToken: tokens.IDToken}, nil
}

func (s *server) exchangeCode(c call) (commands.Tokens, error) {
	code := c.params.Require("code")
	request := domain.Exchange{Client: c.client, RedirectURI: c.params.Get("redirect_uri", "callback_url"), Verifier: c.params.Get("code_verifier")}
	if err := c.params.Err(); err != nil {
		return commands.Tokens{}, err
	}
	return s.Commands.ExchangeCode(c.r.Context(), code, request)
}

func (s *server) refresh(c call) (commands.Tokens, error) {
	token, scope := c.params.Require("refresh_token"), c.params.Get("scope")
	if err := c.params.Err(); err != nil {
		return commands.Tokens{}, err
	}
	return s.Commands.Refresh(c.r.Context(), c.client, token, scope)
}

func (s *server) clientCredentials(c call) (commands.Tokens, error) {
	scope := c.params.Get("scope")
	if err := c.params.Err(); err != nil {
		return commands.Tokens{}, err
	}
	return s.Commands.GrantClientCredentials(c.r.Context(), c.client, scope)
}
