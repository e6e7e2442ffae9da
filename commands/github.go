package commands

import (
	"context"

	"github.com/grantlog/grantlog/domain"
)

var errGitHubUnlinked = domain.Refuse(domain.Unauthenticated, "no account is linked to this GitHub account: sign in with your password, then link it on your account page")

func gitHubValue(identity domain.GitHubIdentity) domain.Unique {
	return domain.Unique{Kind: domain.GitHubClaim, Value: string(identity.ID)}
}

// LinkGitHub ties a GitHub account to the signed-in user.
func (s *Service) LinkGitHub(ctx context.Context, login Login, identity domain.GitHubIdentity) error {
	return s.changeUserClaiming(ctx, login, gitHubValue(identity), timeless(func(u domain.User) ([]domain.Event, error) { return u.LinkGitHub(identity) }))
}

// UnlinkGitHub undoes LinkGitHub.
func (s *Service) UnlinkGitHub(ctx context.Context, login Login) error {
	_, err := s.changeOwnAccount(ctx, login, timeless(func(u domain.User) ([]domain.Event, error) { return u.UnlinkGitHub(), nil }))
	return err
}

// SignInWithGitHub signs in the user who linked this GitHub account, and
// updates their copy of its profile. An email address never stands in for the link.
func (s *Service) SignInWithGitHub(ctx context.Context, identity domain.GitHubIdentity) (Login, error) {
	h, err := s.findHolding(ctx, gitHubValue(identity))
	if err != nil {
		return Login{}, err
	}
	user, err := s.changeUser(ctx, userActor(h.holderID()), h.holderID(), timeless(func(u domain.User) ([]domain.Event, error) {
		if !u.Holds(h.value) {
			return nil, errGitHubUnlinked
		}
		return u.LinkGitHub(identity)
	}))
	if err != nil {
		return Login{}, err
	}
	return s.startSession(ctx, user, domain.ByGitHub)
}
