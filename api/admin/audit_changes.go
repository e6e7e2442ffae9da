package admin

import (
	"fmt"
	"net/http"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/api/ui"
	"github.com/grantlog/grantlog/audit"
	"github.com/grantlog/grantlog/audit/investigate"
	"github.com/grantlog/grantlog/audit/seal"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/projections"
)

func (p pages) showSeals(v *ui.Visit) error {
	newest, err := p.Audit.Sealer.Newest(v.Ctx)
	if err != nil {
		return err
	}
	d := data{"Newest": newest}
	show := func(v *ui.Visit) error { return v.Render("audit_seals", d) }
	kept, problem := seal.ParseReceipt(v.Params.Get("seal"), v.Params.Get("fingerprint"))
	if v.Params.Get("verify") == "" || v.R.Method == http.MethodPost {
		return show(v)
	}
	return v.Submit(show, func() error {
		if problem != nil {
			return problem
		}
		report, err := p.Audit.Verify(v.Ctx, kept)
		if err != nil {
			return err
		}
		d["Report"] = report
		return show(v)
	})
}

func (p pages) seal(v *ui.Visit) error {
	return v.Save(p.showSeals, auditRoute+"/seals", "Every event so far is sealed.", func() error {
		_, err := p.Audit.Sealer.Seal(v.Ctx, v.Actor(), nil)
		return err
	})
}

// revokeAll goes through every page, and keeps the first grants to show.
func (p pages) revokeAll(v *ui.Visit, filter audit.Filter, confirmed bool) (first []investigate.Revoked, count int, err error) {
	for after := uuid.Nil; ; {
		page, next, err := p.Audit.RevokePage(v.Ctx, investigate.Revocation{By: v.Actor(), Filter: filter, Confirmed: confirmed}, after)
		first, count = append(first, page[:min(len(page), projections.DefaultPageSize-len(first))]...), count+len(page)
		if after = next; err != nil || next == uuid.Nil {
			return first, count, err
		}
	}
}

func (p pages) previewRevocation(v *ui.Visit, filter audit.Filter, d data) (err error) {
	d["Grants"], d["Count"], err = p.revokeAll(v, filter, false)
	return err
}

func (p pages) revoke(v *ui.Visit) error {
	q, reason := v.Params.AuditQuery(), v.Params.Get("reason")
	return v.Submit(p.filtered("audit_revoke", p.previewRevocation), func() (err error) {
		if v.Ctx, err = journal.WithReason(v.Ctx, reason); err != nil {
			return err
		}
		filter, err := p.Audit.Resolve(v.Ctx, q)
		if err != nil {
			return err
		}
		_, count, err := p.revokeAll(v, filter, true)
		if err != nil {
			return err
		}
		return v.Done(auditRoute, fmt.Sprintf("Grants revoked: %d.", count))
	})
}

func (p pages) holdErasure(v *ui.Visit, user domain.User) error {
	return v.Save(p.onUser(p.showUser), routeOf(user), "The account will not be erased at the user's request.", func() error {
		_, err := p.Accounts.HoldErasure(v.Ctx, v.Actor(), user)
		return err
	})
}

func (p pages) releaseErasure(v *ui.Visit, user domain.User) error {
	return v.Confirm(ui.Question{
		Title: "Lift the hold on " + string(user.Email) + "?", Button: "Lift the hold", NoteHint: forTheTrail,
		Consequence: "If they have asked to be erased and the day has passed, the account is erased within a minute.",
		Back:        routeOf(user), Then: routeOf(user), Notice: "The hold is lifted.",
	}, func(string) error {
		_, err := p.Accounts.ReleaseErasure(v.Ctx, v.Actor(), user)
		return err
	})
}
