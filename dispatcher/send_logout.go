package dispatcher

import (
	"context"
	"net/http"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/projections"
)

// prepareLogout signs a fresh logout token for each attempt (OpenID Connect Back-Channel Logout §2.5).
func (d *Dispatcher) prepareLogout(ctx context.Context, delivery domain.Delivery, endpoint domain.Endpoint) (attempt, error) {
	app, err := d.config.Core.App(ctx, delivery.AppID)
	if err != nil {
		return nil, err
	}
	if !app.Exists() || !endpoint.IsAt(app.BackChannelLogoutURI) { // The queue or core has yet to learn of a change.
		return nil, projections.ErrStale
	}
	subject, err := d.subjectOf(ctx, delivery.UserID)
	if err != nil {
		return nil, err
	}
	token, err := d.config.Journal.Ring().SignLogoutToken(d.config.Issuer, app, subject, delivery.Content.SessionID, d.now())
	header, body := http.Header{"Content-Type": {"application/x-www-form-urlencoded"}}, []byte("logout_token="+token)
	return func(ctx context.Context) domain.Answer { return d.post(ctx, app.BackChannelLogoutURI, header, body) }, err
}
