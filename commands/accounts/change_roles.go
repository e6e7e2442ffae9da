package accounts

import (
	"context"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
)

type rolesDecision = commands.Decision[domain.Roles]

func rolesTarget(by domain.Actor) commands.Target[domain.Roles] {
	return commands.Target[domain.Roles]{Stream: domain.RolesStream, Actor: by}
}

func (s *Service) changeRoles(ctx context.Context, by domain.Actor, decide rolesDecision) error {
	_, err := commands.Execute(ctx, s.run, rolesTarget(by), decide)
	return err
}

// takeRoleFirst changes the roles as the first step of shutting a user out. It does not wait for
// the read models: a time-out here would tell the caller that the change is stored, before the
// second step is.
func (s *Service) takeRoleFirst(ctx context.Context, by domain.Actor, user uuid.UUID, decide rolesDecision) error {
	_, err := commands.ExecuteWithoutWait(ctx, s.run, rolesTarget(by), s.countingActiveAdmins(ctx, user, decide))
	return err
}

// countingActiveAdmins reads the other admins' accounts before a decision that may take
// an admin's role, so that only one who can sign in counts as remaining.
func (s *Service) countingActiveAdmins(ctx context.Context, user uuid.UUID, decide rolesDecision) rolesDecision {
	return func(roles domain.Roles, now time.Time) ([]domain.Event, error) {
		if roles.Of(user) != domain.Admin {
			return decide(roles, now)
		}
		for other := range roles.Holders {
			if other == user || roles.Of(other) != domain.Admin {
				continue
			}
			account, err := journal.Load[domain.User](ctx, s.journal, domain.UserStream(other))
			if err != nil {
				return nil, err
			}
			roles = roles.GivenAccount(account.State)
		}
		return decide(roles, now)
	}
}
