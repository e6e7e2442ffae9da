package demo

import (
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"net/url"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
)

var errNoTokens = errors.New("this browser has no tokens: sign in first")

func (a *app) signIn(w http.ResponseWriter, c call) (err error) {
	if c.cursor, err = a.trail.head(c.ctx); err != nil {
		return err
	}
	c.subject, c.events, c.token, c.spent = "", nil, nil, ""
	c.state, c.nonce, c.verifier = rand.Text(), rand.Text(), oauth2.GenerateVerifier()
	http.Redirect(w, c.r, c.oauth.AuthCodeURL(c.state, oidc.Nonce(c.nonce), oauth2.S256ChallengeOption(c.verifier)), http.StatusSeeOther)
	return nil
}

func (a *app) callback(c call) (string, error) {
	query := c.r.URL.Query()
	if c.state == "" || query.Get("state") != c.state || query.Get("iss") != a.Issuer {
		return "", errors.New("the demo app did not begin this sign-in in this browser")
	}
	c.state = ""
	if refusal := query.Get("error"); refusal != "" {
		return "", &oauth2.RetrieveError{ErrorCode: refusal, ErrorDescription: query.Get("error_description")}
	}
	token, err := c.oauth.Exchange(c.ctx, query.Get("code"), oauth2.VerifierOption(c.verifier))
	if err != nil {
		return "", err
	}
	id, err := c.provider.Verifier(&oidc.Config{ClientID: a.App.ClientID}).Verify(c.ctx, idToken(token))
	if err != nil {
		return "", err
	}
	if id.Nonce != c.nonce {
		return "", errors.New("the ID token is for another sign-in")
	}
	c.subject, c.token = id.Subject, token
	return "You are signed in. The code was exchanged, and the ID token's signature checked.", nil
}

func idToken(token *oauth2.Token) string {
	text, _ := token.Extra("id_token").(string)
	return text
}

func (a *app) refresh(c call) (string, error) {
	if c.token == nil {
		return "", errNoTokens
	}
	return "The tokens are new, and the old refresh token is spent.", c.trade(c.token.RefreshToken)
}

func (a *app) reuse(c call) (string, error) {
	if c.spent == "" {
		return "", errNoTokens
	}
	return "The spent token was within the app's refresh grace.", c.trade(c.spent)
}

func (c call) trade(refreshToken string) error {
	token, err := c.oauth.TokenSource(c.ctx, &oauth2.Token{RefreshToken: refreshToken}).Token()
	if err == nil {
		c.spent, c.token = refreshToken, token
	}
	return err
}

func (a *app) revoke(c call) (string, error) {
	var metadata struct {
		Endpoint string `json:"revocation_endpoint"`
	}
	if c.token == nil {
		return "", errNoTokens
	}
	if err := c.provider.Claims(&metadata); err != nil {
		return "", err
	}
	response, err := a.http.PostForm(metadata.Endpoint, url.Values{
		"token": {c.token.RefreshToken}, "client_id": {a.App.ClientID}, "client_secret": {a.App.ClientSecret},
	})
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return "", fmt.Errorf("the revocation was answered with %s", response.Status)
	}
	return "The grant is revoked. None of its tokens works any more.", nil
}
