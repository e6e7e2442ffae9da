package doctor

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/node"
)

func (p *patient) checkMasterKey(ctx context.Context) (_ string, err error) {
	if p.newLog { // Connecting would give it a key ring, and then no import could fill it.
		return "", errNewLog
	}
	p.node, err = node.Connect(ctx, p.config)
	return "it opens the key ring", err
}

func (p *patient) checkSigningKeys(ctx context.Context) (string, error) {
	ring, err := journal.Load[domain.KeyRing](ctx, p.node.Journal, domain.KeyRingStream)
	made := ring.State.RotatedAt.Format(time.DateOnly)
	if err == nil && ring.State.RotationDue(p.config.Policy.Keys, time.Now().Add(-time.Hour)) {
		return "", advise("the newest is from %s, and overdue: start a node, or run `grantlog keys rotate`", made)
	}
	return fmt.Sprintf("the newest is from %s; RSA is done by %s", made, p.node.Journal.Ring().RSASigner()), err
}

func (p *patient) checkAdmins(ctx context.Context) (string, error) {
	if err := p.node.RefusePublicDemo(ctx); err != nil {
		return "", err
	}
	roles, err := journal.Load[domain.Roles](ctx, p.node.Journal, domain.RolesStream)
	for user := range roles.State.Holders {
		if roles.State.Of(user) == domain.Admin {
			return "there is at least one", nil
		}
	}
	return "", cmp.Or(err, advise("there is none: run `grantlog user create --admin`"))
}
