package node

import (
	"github.com/grantlog/grantlog/api/dialect"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/appsetting"
)

// Presets lists the preset of every dialect, even of one that is turned off.
func Presets() appsetting.Presets { return dialect.All.Presets() }

// Endpoints is the URLs that an app calls to sign a user in.
type Endpoints struct {
	AuthorizeURL string `json:"authorization_endpoint"`
	TokenURL     string `json:"token_endpoint"`
	UserURL      string `json:"userinfo_endpoint"`
}

// EndpointsFor returns those of the dialect that an app was set up for.
func (n *Node) EndpointsFor(app domain.App) Endpoints {
	d := dialect.All.Of(app.AppSettings)
	return Endpoints{AuthorizeURL: n.Site.URL(d.AuthorizeRoute), TokenURL: n.Site.URL(d.TokenRoute), UserURL: n.Site.URL(d.UserRoute)}
}
