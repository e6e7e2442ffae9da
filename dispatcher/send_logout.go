package dispatcher

import (
	"context"
	"net/http"

	"github.com/grantlog/grantlog/domain"
)

// prepareLogout signs a fresh logout token for each attempt (OpenID Connect Back-Channel Logout §2.5).
func (d *Dispatcher) prepareLogout(ctx context.Context, delivery domain.Delivery, app domain.App) (attempt, error) {
	subject, err := d.subjectOf(ctx, delivery.UserID)
	if err != nil {
		return nil, err
	}
	token, err := d.config.Journal.Ring().SignLogoutToken(d.config.Issuer, app, subject, delivery.Content.SessionID, d.now())
	header, body := http.Header{"Content-Type": {"application/x-www-form-urlencoded"}}, []byte("logout_token="+token)
	return func(ctx context.Context) domain.Answer { return d.post(ctx, app.BackChannelLogoutURI, header, body) }, err
}
