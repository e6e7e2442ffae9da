// Package demo is an app that signs in with Grantlog and shows all that happens.
// It uses only the public API, through ordinary client libraries.
package demo

import (
	"context"
	"net/http"
	"sync"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	lru "github.com/hashicorp/golang-lru/v2"
	"golang.org/x/oauth2"
)

// Where the app is served, under the issuer.
const (
	Path         = "/demo"
	CallbackPath = Path + "/callback"
	WebhookPath  = Path + "/webhook"
	CodePath     = Path + "/code"
)

// Client is an app's credentials.
type Client struct{ ClientID, ClientSecret string }

// Config is the app's registration.
type Config struct {
	Issuer string
	App    Client
	// Observer has the scope grantlog:admin, to read the audit trail.
	Observer Client
}

type app struct {
	Config
	http     *http.Client
	visitors *lru.Cache[string, *visitor]
	trail    *trail
	hooks    hooks

	discovering sync.Mutex
	provider    *oidc.Provider
}

// New returns the app's routes. It first calls the server when someone signs in.
func New(config Config) http.Handler {
	visitors, _ := lru.New[string, *visitor](1000) // Fails only for a size below one.
	a := &app{Config: config, http: &http.Client{Timeout: 10 * time.Second}, visitors: visitors}
	a.trail = newTrail(a.calling(context.Background()), config)
	routes := http.NewServeMux()
	routes.HandleFunc("GET "+Path+"/{$}", a.forVisitor(a.show))
	routes.HandleFunc("POST "+Path+"/signin", a.forVisitor(a.signIn))
	routes.HandleFunc("GET "+CallbackPath, a.step(a.callback))
	routes.HandleFunc("POST "+Path+"/refresh", a.step(a.refresh))
	routes.HandleFunc("POST "+Path+"/reuse", a.step(a.reuse))
	routes.HandleFunc("POST "+Path+"/revoke", a.step(a.revoke))
	routes.HandleFunc("GET "+CodePath, showCode)
	routes.HandleFunc("POST "+WebhookPath, a.receive)
	return http.NewCrossOriginProtection().Handler(routes)
}

// calling makes the client libraries use our HTTP client.
func (a *app) calling(ctx context.Context) context.Context { return oidc.ClientContext(ctx, a.http) }

func (a *app) discover(ctx context.Context) (*oidc.Provider, *oauth2.Config, error) {
	a.discovering.Lock()
	defer a.discovering.Unlock()
	if a.provider == nil {
		provider, err := oidc.NewProvider(ctx, a.Issuer)
		if err != nil {
			return nil, nil, err
		}
		a.provider = provider
	}
	endpoint := a.provider.Endpoint()
	endpoint.AuthStyle = oauth2.AuthStyleInHeader
	return a.provider, &oauth2.Config{ClientID: a.App.ClientID, ClientSecret: a.App.ClientSecret, Endpoint: endpoint,
		RedirectURL: a.Issuer + CallbackPath, Scopes: []string{oidc.ScopeOpenID, "profile", "email", oidc.ScopeOfflineAccess}}, nil
}
