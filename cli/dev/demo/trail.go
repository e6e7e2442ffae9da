package demo

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"time"

	"golang.org/x/oauth2/clientcredentials"
)

const keptEvents = 40

// event is a record of the audit trail.
type event struct {
	Position json.Number     `json:"position"`
	Time     time.Time       `json:"time"`
	Type     string          `json:"type"`
	Stream   string          `json:"stream"`
	UserID   string          `json:"user_id"`
	Data     json.RawMessage `json:"data"`
}

// Details is the event's data, laid out.
func (e event) Details() string { return indent(e.Data) }

// trail reads the management API as the observer app.
type trail struct {
	Config
	http *http.Client
}

func newTrail(ctx context.Context, config Config) *trail {
	observer := clientcredentials.Config{ClientID: config.Observer.ClientID, ClientSecret: config.Observer.ClientSecret,
		TokenURL: config.Issuer + "/o/token", Scopes: []string{"grantlog:admin"}}
	return &trail{Config: config, http: observer.Client(ctx)}
}

func (t *trail) head(ctx context.Context) (string, error) {
	projections, err := list[struct{ Head json.Number }](ctx, t, "/api/admin/projections")
	if err != nil || len(projections) == 0 {
		return "0", err
	}
	return projections[0].Head.String(), nil
}

// follow adds what has happened to the visitor since they last looked.
func (t *trail) follow(ctx context.Context, v *visitor) error {
	const pageSize, pagesPerLook = 200, 25
	for range pagesPerLook {
		events, err := list[event](ctx, t, fmt.Sprintf("/api/admin/audit?limit=%d&cursor=%s", pageSize, v.cursor))
		for _, e := range events {
			v.cursor = e.Position.String()
			if v.concerns(e) {
				v.events = append(v.events[max(0, len(v.events)-keptEvents+1):], e)
			}
		}
		if err != nil || len(events) < pageSize {
			return err
		}
	}
	return nil
}

// concerns reports whether an event is the signed-in visitor's own.
func (v *visitor) concerns(e event) bool { return e.UserID == v.subject }

func list[T any](ctx context.Context, t *trail, route string) ([]T, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, t.Issuer+route, nil)
	if err != nil {
		return nil, err
	}
	response, err := t.http.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	var page struct {
		Items []T
		Error string
	}
	if err := json.NewDecoder(response.Body).Decode(&page); err != nil || page.Error != "" {
		return nil, fmt.Errorf("the audit trail answered %s %s", response.Status, page.Error)
	}
	return page.Items, nil
}
