package wire

import (
	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
)

// AppCard is what anyone may know of an app.
type AppCard struct {
	ID       uuid.UUID        `json:"id"`
	ClientID string           `json:"client_id"`
	Name     string           `json:"client_name"`
	URI      string           `json:"client_uri,omitzero"`
	LogoURI  string           `json:"logo_uri,omitzero"`
	Status   domain.AppStatus `json:"status"`
}

// CardOf shows an app to anyone.
func (s Site) CardOf(app domain.App) AppCard {
	return AppCard{ID: app.ID, ClientID: app.ClientID, Name: app.Name, URI: app.URI, LogoURI: s.LogoURL(app.AppSettings), Status: app.Status}
}
