package journal

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
)

const maxOriginBytes = 256

// Metadata is the stored format of what accompanies every event.
type Metadata struct {
	Version   int              `json:"v"`
	Time      time.Time        `json:"time"`
	Actor     domain.ActorKind `json:"actor"`
	ActorID   uuid.UUID        `json:"actor_id,omitzero"`
	RequestID string           `json:"request_id,omitzero"`
	Reason    string           `json:"reason,omitzero"`
	// Caller is the IP address, a line feed and the user agent.
	Caller domain.Ciphertext `json:"caller,omitzero"`
	// Operator is the account and host that ran a command, encrypted under the audit key.
	Operator domain.Ciphertext `json:"operator,omitzero" format:"2"`
}

// Origin is where a command came from.
type Origin struct {
	RequestID string
	IP        string
	UserAgent string
	// Reason is the actor's own word on why.
	Reason string
	// Operator is the account and host that run the process. Only the operator's own events record it.
	Operator string
}

type originKey struct{}

// WithOrigin marks every event appended under the returned context.
func WithOrigin(ctx context.Context, origin Origin) context.Context {
	return context.WithValue(ctx, originKey{}, origin)
}

// WithoutCaller keeps the caller's address and user agent out of the events
// appended under the returned context.
func WithoutCaller(ctx context.Context) context.Context {
	origin := OriginOf(ctx)
	origin.IP, origin.UserAgent = "", ""
	return WithOrigin(ctx, origin)
}

// OriginOf returns what WithOrigin set.
func OriginOf(ctx context.Context) Origin {
	origin, _ := ctx.Value(originKey{}).(Origin)
	return origin
}

func (j *Journal) metadataFor(ctx context.Context, w Write) (Metadata, error) {
	origin := OriginOf(ctx)
	metadata := Metadata{Version: eventVersion, Time: w.At, Actor: w.Actor.Kind, ActorID: w.Actor.ID, RequestID: origin.RequestID, Reason: origin.Reason}
	if !domain.Storable(origin.RequestID) || !domain.Storable(origin.Reason) || !domain.Storable(origin.IP) {
		return Metadata{}, fmt.Errorf("encode metadata: %w", errUnstorable)
	}
	if origin.Operator != "" && w.Actor.Kind == domain.ByOperator {
		recorded, err := j.Supports(ctx, domain.Format2)
		if err != nil {
			return Metadata{}, err
		}
		if recorded {
			metadata.Operator = j.ring.SystemKey().Encrypt(w.Stream, storable(origin.Operator))
		}
	}
	if origin.IP == "" && origin.UserAgent == "" {
		return metadata, nil
	}
	owner := w.Person
	if w.Actor.Kind == domain.ByUser {
		owner = w.Actor.ID
	}
	key, err := j.PersonKey(ctx, owner)
	if errors.Is(err, ErrPersonErased) {
		return metadata, nil
	}
	if err != nil {
		return Metadata{}, err
	}
	metadata.Caller = key.Encrypt(w.Stream, origin.IP+"\n"+storable(origin.UserAgent))
	return metadata, nil
}

// storable shortens and repairs what a caller says of itself, which must never fail a command.
func storable(text string) string {
	return strings.ToValidUTF8(strings.ReplaceAll(text[:min(len(text), maxOriginBytes)], "\x00", "\uFFFD"), "\uFFFD")
}

// OriginOfEntry opens an event's origin. The address and user agent of an
// erased person are empty.
func (j *Journal) OriginOfEntry(ctx context.Context, entry Entry) (Origin, error) {
	caller, err := j.decryptPersonal(ctx, entry.Stream, entry.Caller)
	ip, agent, _ := strings.Cut(caller, "\n")
	operator, operatorErr := j.decryptPersonal(ctx, entry.Stream, entry.Operator)
	return Origin{RequestID: entry.RequestID, Reason: entry.Reason, IP: ip, UserAgent: agent, Operator: operator}, errors.Join(err, operatorErr)
}

// WithReason adds the actor's own word on why to the context's Origin.
func WithReason(ctx context.Context, reason string) (context.Context, error) {
	origin := OriginOf(ctx)
	origin.Reason = strings.TrimSpace(reason)
	return WithOrigin(ctx, origin), domain.CheckReason(origin.Reason)
}
