// Package webhook verifies the webhooks that a Grantlog server sends to an app.
// It needs only the standard library.
package webhook

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"
)

const toleranceSeconds = 5 * 60

// Event is a verified delivery.
type Event struct {
	// ID is the same on every repeat of a delivery.
	ID string `json:"-"`
	// Name is "oauth.authorized", "oauth.denied", "oauth.revoked" or "oauth.test".
	// More may be added, so answer one that you do not know with a 2xx.
	Name string `json:"event"`
	// Timestamp is when the event happened, in Unix seconds.
	Timestamp int64 `json:"timestamp"`
	// Sequence rises for each user and app. An event that is not above the
	// highest one handled for its user is a repeat, or is out of date.
	Sequence int64 `json:"sequence"`
	Data     Data  `json:"data"`
}

// Data is what an event says. A field that its kind lacks is zero.
type Data struct {
	// UserID is the user's sub.
	UserID string   `json:"userId"`
	Scopes []string `json:"scopes"`
	// Code is the authorization code of an oauth.authorized. Keep it out of logs.
	Code string `json:"code,omitzero"`
	// RedirectURI is where the browser went after an oauth.denied.
	RedirectURI string `json:"redirectUri,omitzero"`
	// Reason explains an oauth.denied or an oauth.revoked.
	Reason    string    `json:"reason,omitzero"`
	DeniedAt  time.Time `json:"deniedAt,omitzero"`
	RevokedAt time.Time `json:"revokedAt,omitzero"`
}

// Verify returns the event in a request, if it was signed with the secret within
// five minutes of now. The secret is the app's client secret, or a public app's
// webhook secret, and body is the request's body exactly as it arrived.
func Verify(secret string, header http.Header, body []byte, now time.Time) (Event, error) {
	id, timestamp := header.Get("Webhook-Id"), header.Get("Webhook-Timestamp")
	signedAt, err := strconv.ParseInt(timestamp, 10, 64)
	switch {
	case secret == "":
		return Event{}, errors.New("webhook: the secret is empty")
	case id == "" || err != nil:
		return Event{}, errors.New("webhook: the webhook-id or webhook-timestamp header is missing or malformed")
	case !offered(header, signature(secret, id, timestamp, body)):
		return Event{}, errors.New("webhook: the signature does not match the secret and the body")
	case signedAt < now.Unix()-toleranceSeconds || signedAt > now.Unix()+toleranceSeconds:
		return Event{}, errors.New("webhook: the timestamp is more than five minutes from now")
	}
	event := Event{ID: id}
	if err := json.Unmarshal(body, &event); err != nil {
		return Event{}, fmt.Errorf("webhook: read the body: %w", err)
	}
	return event, nil
}

func signature(secret, id, timestamp string, body []byte) []byte {
	key := sha256.Sum256([]byte(secret))
	mac := hmac.New(sha256.New, key[:])
	mac.Write([]byte(id + "." + timestamp + "."))
	mac.Write(body)
	return base64.StdEncoding.AppendEncode([]byte("v1,"), mac.Sum(nil))
}

// offered looks through all the signatures: there are several while secrets overlap.
func offered(header http.Header, expected []byte) bool {
	return slices.ContainsFunc(strings.Fields(header.Get("Webhook-Signature")), func(candidate string) bool {
		return hmac.Equal([]byte(candidate), expected)
	})
}
