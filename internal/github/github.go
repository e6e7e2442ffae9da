// Package github asks GitHub who a visitor is. GitHub's token is used for that
// alone, and is not kept.
package github

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"time"

	"golang.org/x/oauth2"

	"github.com/grantlog/grantlog/domain"
)

// Where GitHub is, unless the operator names an Enterprise Server.
const (
	DefaultURL    = "https://github.com"
	DefaultAPIURL = "https://api.github.com"
)

const (
	timeout       = 10 * time.Second
	maxReplyBytes = 1 << 20
)

// Client is our OAuth app at GitHub.
type Client struct {
	ClientID, ClientSecret string
	URL, APIURL            string
}

func (c *Client) config(callback string) *oauth2.Config {
	base := strings.TrimRight(c.URL, "/") + "/login/oauth"
	return &oauth2.Config{ClientID: c.ClientID, ClientSecret: c.ClientSecret, RedirectURL: callback, Scopes: []string{"user:email"},
		Endpoint: oauth2.Endpoint{AuthURL: base + "/authorize", TokenURL: base + "/access_token", AuthStyle: oauth2.AuthStyleInParams}}
}

// AuthorizationURL is where to send the browser.
func (c *Client) AuthorizationURL(callback, state, verifier string) string {
	return c.config(callback).AuthCodeURL(state, oauth2.S256ChallengeOption(verifier))
}

// Identify exchanges a code, and reads the profile behind it.
func (c *Client) Identify(ctx context.Context, callback, code, verifier string) (domain.GitHubIdentity, error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	token, err := c.config(callback).Exchange(ctx, code, oauth2.VerifierOption(verifier))
	if refused, ok := errors.AsType[*oauth2.RetrieveError](err); ok { // Its own text can quote the whole reply.
		err = fmt.Errorf("status %d, error %q", refused.Response.StatusCode, refused.ErrorCode)
	}
	if err != nil {
		return domain.GitHubIdentity{}, fmt.Errorf("exchange the code: %w", err)
	}
	var user struct {
		ID                 int64
		Login, Name, Email domain.Personal
		AvatarURL          domain.Personal `json:"avatar_url"`
	}
	if err := c.get(ctx, token, "/user", &user); err != nil {
		return domain.GitHubIdentity{}, err
	}
	if user.ID <= 0 {
		return domain.GitHubIdentity{}, errors.New("GET /user: the reply has no id")
	}
	if user.Email == "" {
		user.Email = c.primaryEmail(ctx, token)
	}
	return domain.GitHubIdentity{ID: domain.Personal(strconv.FormatInt(user.ID, 10)), Login: user.Login, Name: user.Name, Email: user.Email, AvatarURL: user.AvatarURL}, nil
}

// primaryEmail finds an address that the profile keeps private. A user may
// withhold the scope for it, so having none is no error.
func (c *Client) primaryEmail(ctx context.Context, token *oauth2.Token) domain.Personal {
	var addresses []struct {
		Email             domain.Personal
		Primary, Verified bool
	}
	if c.get(ctx, token, "/user/emails?per_page=100", &addresses) == nil {
		for _, address := range addresses {
			if address.Primary && address.Verified {
				return address.Email
			}
		}
	}
	return ""
}

func (c *Client) get(ctx context.Context, token *oauth2.Token, path string, into any) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, strings.TrimRight(c.APIURL, "/")+path, nil)
	if err != nil {
		return err
	}
	token.SetAuthHeader(request)
	request.Header.Set("Accept", "application/vnd.github+json")
	request.Header.Set("User-Agent", "Grantlog")
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("GET %s: status %d", path, response.StatusCode)
	}
	return json.NewDecoder(io.LimitReader(response.Body, maxReplyBytes)).Decode(into)
}
