package accounts

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/budget"
	"github.com/grantlog/grantlog/internal/keys"
)

// linkOriginLifetime is far longer than any link's, so that a dead link can still lead back to its app.
const linkOriginLifetime = 30 * 24 * time.Hour

// LinkOrigin is what a browser was doing when it asked for a mailed link.
type LinkOrigin struct {
	// Browser is a secret that only the browser that signed up holds.
	Browser string `json:"browser"`
	// Flow is the handle of the authorization to go back to, if any.
	Flow string `json:"flow"`
	// Next is the route to go back to otherwise.
	Next string `json:"next,omitzero"`
}

func linkOriginKey(user uuid.UUID, link int64) string { return fmt.Sprintf("errand:%s:%d", user, link) }

func (s *Service) linkOrigin(ctx context.Context, user uuid.UUID, link int64) (origin LinkOrigin, err error) {
	_, err = s.scratch.Get(ctx, linkOriginKey(user, link), &origin)
	return origin, err
}

// keepLinkOrigin ties a request's origin to the user's newest link. A link that is mailed
// again keeps the browser that it had.
func (s *Service) keepLinkOrigin(ctx context.Context, user domain.User, origin LinkOrigin) error {
	if origin == (LinkOrigin{}) || !user.Active() {
		return nil
	}
	if len(origin.Flow)+len(origin.Next) > domain.MaxRouteBytes { // The link still works, and leads to the account.
		origin.Flow, origin.Next = "", ""
	}
	if origin.Browser != "" {
		origin.Browser = s.ring.HashName("browser", origin.Browser)
	}
	earlier, err := s.linkOrigin(ctx, user.ID, user.LinkCount)
	if err != nil {
		return err
	}
	origin.Browser = cmp.Or(origin.Browser, earlier.Browser)
	return s.scratch.Put(budget.For(ctx, domain.Inevitable), linkOriginKey(user.ID, user.LinkCount), origin, linkOriginLifetime)
}

// OriginOfLink says where a link was asked for, even if it no longer works. A forged one has no origin.
func (s *Service) OriginOfLink(ctx context.Context, text string) (LinkOrigin, error) {
	token, genuine := s.ring.Check(keys.MailedLink, text)
	if !genuine {
		return LinkOrigin{}, nil
	}
	return s.linkOrigin(ctx, token.ID, token.Generation)
}
