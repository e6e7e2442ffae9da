package doctor

import (
	"context"
	"slices"
	"strings"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
)

func (p *patient) checkSecondFactors(ctx context.Context) (string, error) {
	roles, err := journal.Load[domain.Roles](ctx, p.node.Journal, domain.RolesStream)
	if err != nil {
		return "", err
	}
	var lacking []string
	for id := range roles.State.Holders {
		user, err := journal.Load[domain.User](ctx, p.node.Journal, domain.UserStream(id))
		if err != nil {
			return "", err
		}
		if user.State.Active() && !user.State.Factors.Any() {
			lacking = append(lacking, id.String())
		}
	}
	slices.Sort(lacking)
	switch {
	case !p.config.Policy.SecondFactor.Covers(domain.Admin):
		return "", advise("admins and auditors need none, and %d of them have none: set GRANTLOG_REQUIRE_SECOND_FACTOR=staff", len(lacking))
	case len(lacking) > 0:
		return "", advise("whoever has the password of these admins or auditors can enrol as them, so have them sign in: %s", strings.Join(lacking, " "))
	}
	return "every admin and auditor has one, and must", nil
}
