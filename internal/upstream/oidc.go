package upstream

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"sync/atomic"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"github.com/grantlog/grantlog/domain"
)

const (
	maxSubjectBytes = 255 // OpenID Connect Core §2
	rediscoverAfter = time.Hour
)

// The operator chose these hosts, so they may be private ones.
var client = &http.Client{Timeout: 10 * time.Second}

// openID is a client at an OpenID provider. It finds the endpoints when first
// used, so that a provider's outage does not keep this server from starting.
type openID struct {
	entry
	known atomic.Pointer[discovery]
}

type discovery struct {
	*oidc.Provider
	at time.Time
}

func (o *openID) discover(ctx context.Context, r Request) (*oidc.Provider, *oauth2.Config, error) {
	known := o.known.Load()
	if known == nil || time.Since(known.at) > rediscoverAfter {
		provider, err := oidc.NewProvider(oidc.ClientContext(ctx, client), o.Issuer)
		if err != nil {
			return nil, nil, fmt.Errorf("read the discovery document: %w", err)
		}
		known = &discovery{provider, time.Now()}
		o.known.Store(known)
	}
	var supports struct {
		Methods []string `json:"token_endpoint_auth_methods_supported"`
	}
	_ = known.Claims(&supports) // Without the list, Basic is the default.
	endpoint := known.Endpoint()
	// Left to guess, the library would send a refused code a second time.
	if endpoint.AuthStyle = oauth2.AuthStyleInHeader; o.ClientSecret == "" || len(supports.Methods) > 0 && !slices.Contains(supports.Methods, domain.AuthBasic) {
		endpoint.AuthStyle = oauth2.AuthStyleInParams
	}
	scopes := domain.Scopes{oidc.ScopeOpenID}.With(domain.SplitScopes(cmp.Or(o.Scope, "email profile"))...)
	return known.Provider, &oauth2.Config{ClientID: o.ClientID, ClientSecret: o.ClientSecret, RedirectURL: r.Callback, Endpoint: endpoint, Scopes: scopes}, nil
}

// nonce is tied to the browser, as the verifier is.
func (r Request) nonce() string { return oauth2.S256ChallengeFromVerifier("nonce " + r.Verifier) }

func (o *openID) AuthorizationURL(ctx context.Context, r Request) (string, error) {
	_, config, err := o.discover(ctx, r)
	if err != nil {
		return "", err
	}
	options := []oauth2.AuthCodeOption{oauth2.S256ChallengeOption(r.Verifier), oidc.Nonce(r.nonce())}
	if r.Afresh { // Unlike prompt=login, a provider that lacks it ignores it.
		options = append(options, oauth2.SetAuthURLParam("max_age", "0"))
	}
	return config.AuthCodeURL(r.State, options...), nil
}

// profile is the claims that we read. Some providers send email_verified as a string.
type profile struct {
	Email    string `json:"email"`
	Verified any    `json:"email_verified"`
	Name     string `json:"name"`
}

func (o *openID) Identify(ctx context.Context, r Request, code string) (domain.Identity, error) {
	provider, config, err := o.discover(ctx, r)
	if err != nil {
		return domain.Identity{}, err
	}
	ctx = oidc.ClientContext(ctx, client)
	token, err := config.Exchange(ctx, code, oauth2.VerifierOption(r.Verifier))
	if refused, ok := errors.AsType[*oauth2.RetrieveError](err); ok { // Its own text can quote the whole reply.
		err = fmt.Errorf("status %d, error %q", refused.Response.StatusCode, refused.ErrorCode)
	}
	if err != nil {
		return domain.Identity{}, fmt.Errorf("exchange the code: %w", err)
	}
	raw, _ := token.Extra("id_token").(string)
	id, err := provider.Verifier(&oidc.Config{ClientID: o.ClientID}).Verify(ctx, raw)
	var claims profile
	var dated struct {
		AuthTime float64 `json:"auth_time"`
	}
	switch {
	case err != nil:
	case id.Nonce != r.nonce():
		err = errors.New("its nonce is not the request's")
	case id.Subject == "" || len(id.Subject) > maxSubjectBytes || !domain.Storable(id.Subject):
		err = errors.New("its sub is missing or malformed")
	default:
		err = errors.Join(id.Claims(&claims), id.Claims(&dated))
	}
	if err != nil {
		return domain.Identity{}, fmt.Errorf("verify the ID token: %w", err)
	}
	if claims.Email == "" && provider.UserInfoEndpoint() != "" { // OpenID Connect Core §5.4 puts them there.
		info, err := provider.UserInfo(ctx, oauth2.StaticTokenSource(token))
		if err != nil || info.Subject != id.Subject || info.Claims(&claims) != nil { // The error can quote the reply.
			return domain.Identity{}, errors.New("userinfo failed, or is about someone else")
		}
	}
	verified := claims.Verified == true || claims.Verified == "true" || claims.Verified == nil && o.TrustEmail
	identity := domain.Identity{Provider: o.ID, Issuer: o.Issuer, Subject: id.Subject, Email: claims.Email, EmailVerified: verified, Name: claims.Name}
	if dated.AuthTime > 0 {
		identity.AuthTime = time.Unix(int64(dated.AuthTime), 0).UTC()
	}
	return identity, nil
}
