package dispatcher

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"strconv"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/keys"
	"github.com/grantlog/grantlog/webhook"
)

const (
	maxReplyBytes = 4 << 10
	// replyPatience bounds the reading of a reply's body, which only serves to keep the connection.
	replyPatience = 100 * time.Millisecond
)

// prepareWebhook signs with each of the app's secrets that is valid now.
func (d *Dispatcher) prepareWebhook(ctx context.Context, delivery domain.Delivery, app domain.App) (attempt, error) {
	now, ring := d.now(), d.config.Journal.Ring()
	var hashes [][]byte
	for _, secret := range app.ValidSecrets(now) {
		hash, err := ring.AppSecretHash(app.ID, secret.Hash)
		if err != nil {
			return nil, err
		}
		hashes = append(hashes, hash)
	}
	subject, err := d.subjectOf(ctx, delivery.UserID)
	if err != nil {
		return nil, err
	}
	event := eventOf(delivery, subject, ring)
	body, err := json.Marshal(event)
	if err != nil {
		return nil, err
	}
	header := signedHeader(event, body, hashes, now)
	return func(ctx context.Context) domain.Answer { return d.post(ctx, app.WebhookURL, header, body) }, nil
}

// subjectOf is the sub by which apps know a user. It never changes, so it can be kept.
func (d *Dispatcher) subjectOf(ctx context.Context, id uuid.UUID) (string, error) {
	if subject, known := d.subjects.Get(id); known {
		return subject, nil
	}
	user, err := d.config.Core.User(ctx, id)
	if err != nil || user.Status == "" { // A test webhook is about nobody.
		return id.String(), err
	}
	subject, err := d.config.Journal.Ring().SubjectOf(user)
	if err == nil {
		d.subjects.Add(id, subject)
	}
	return subject, err
}

func eventOf(delivery domain.Delivery, subject string, ring *keys.Ring) webhook.Event {
	content, at := delivery.Content, delivery.CreatedAt.UTC()
	data := webhook.Data{UserID: subject, Scopes: append([]string{}, content.Scopes...)}
	switch delivery.Kind {
	case domain.WebhookAuthorized:
		data.Code = ring.Mint(keys.Code, keys.Token{ID: content.GrantID})
	case domain.WebhookDenied:
		data.RedirectURI, data.Reason, data.DeniedAt = content.RedirectURI, string(domain.AccessDenied), at
	case domain.WebhookRevoked:
		data.Reason, data.RevokedAt = string(content.Reason), at
	}
	return webhook.Event{ID: delivery.ID.String(), Name: string(delivery.Kind), Timestamp: at.Unix(), Sequence: delivery.Sequence, Data: data}
}

func (d *Dispatcher) post(ctx context.Context, url string, header http.Header, body []byte) (answer domain.Answer) {
	ctx, cancel := context.WithTimeout(ctx, d.limits.attempt)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, url, bytes.NewReader(body))
	if err != nil {
		answer.Fault = domain.FaultAddress
		return answer
	}
	request.Header = header
	// An empty key is not sent. It lets net/http repeat the request when the receiver had just closed an idle connection.
	request.Header["Idempotency-Key"] = nil
	response, err := d.config.Client.Do(request)
	if err != nil {
		answer.Fault = faultOf(err)
		return answer
	}
	defer response.Body.Close()
	defer time.AfterFunc(replyPatience, cancel).Stop()
	if !drained(response) {
		cancel() // Or closing the body would read on.
	}

	if answer.StatusCode = response.StatusCode; response.StatusCode/100 != 2 {
		answer.Fault, answer.RetryAfter = domain.FaultRejected, retryAfter(response.Header, d.now())
	}
	return answer
}

// drained reads a short body to its end. The body of a 101 is left alone: it is
// the bare connection, which no context or time-out would interrupt.
func drained(response *http.Response) bool {
	if response.StatusCode == http.StatusSwitchingProtocols {
		return false
	}
	_, err := io.CopyN(io.Discard, response.Body, maxReplyBytes)
	return errors.Is(err, io.EOF)
}

// retryAfter reads seconds or a date (RFC 9110 §10.2.3). Anything else asks for no wait.
func retryAfter(header http.Header, now time.Time) time.Duration {
	value := header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(value, 10, 32); err == nil || errors.Is(err, strconv.ErrRange) {
		return time.Duration(seconds) * time.Second
	}
	if date, err := http.ParseTime(value); err == nil {
		return max(date.Sub(now), 0)
	}
	return 0
}
