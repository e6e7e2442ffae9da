package account

import (
	"context"
	"encoding/json"
	"time"

	"github.com/grantlog/grantlog/api/ui"
	"github.com/grantlog/grantlog/audit/investigate"
)

// recentActivity is nil if the audit read model is behind. The rest of the page must not wait for that.
func (p pages) recentActivity(v *ui.Visit) []investigate.OwnEvent {
	const shown, patience = 15, 2 * time.Second
	ctx, cancel := context.WithTimeout(v.Ctx, patience)
	defer cancel()
	events, _ := p.Audit.RecentActivity(ctx, v.Login.User.ID, shown)
	return events
}

func (p pages) downloadData(v *ui.Visit) error {
	data, err := p.Audit.OwnData(v.Ctx, v.Login.User)
	if err != nil {
		return err
	}
	file, err := json.MarshalIndent(data, "", "  ")
	if err != nil {
		return err
	}
	return v.Download("account.json", file)
}

func (p pages) requestErasure(v *ui.Visit) error {
	password := v.Params.Get("current_password")
	return v.Submit(p.show, func() error {
		user, err := p.Accounts.RequestErasure(v.Ctx, v.Login, password)
		if err != nil {
			return err
		}
		v.ForgetSession()
		return v.Done("/signin", "Your account is closed, and will be erased on "+user.Erasure.DueAt.Format("2 Jan 2006")+". Until then an admin can reopen it.")
	})
}
