package admin

import (
	"strings"

	"github.com/grantlog/grantlog/api/portal"
	"github.com/grantlog/grantlog/api/ui"
	"github.com/grantlog/grantlog/api/wire"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/projections"
	"github.com/grantlog/grantlog/projections/core"
)

const forTheDeveloper = "The developer sees it, and it goes into the audit trail."

// verdict is an admin's decision, and the texts that the pages show for it.
type verdict struct {
	status                  domain.AppStatus
	path, verb              string
	onApp, onRequest, noted string
}

var (
	approve = verdict{status: domain.Approved, path: "approve", verb: "Approve", noted: forTheTrail,
		onApp: "It will be able to sign users in and get tokens.", onRequest: "The app gets "}
	reject = verdict{status: domain.Rejected, path: "reject", verb: "Reject", noted: forTheDeveloper,
		onApp:     "It stays unusable. If its developer changes its settings, it comes back for review.",
		onRequest: "The app keeps what it has, and does not get "}
	suspend = verdict{status: domain.Suspended, path: "suspend", verb: "Suspend", noted: forTheDeveloper,
		onApp: "Every token that it holds stops working at once. You can approve it again, but its users will have to sign in to it anew."}
)

type waitingApp struct {
	domain.App
	Owner domain.User
}

func (p pages) showReviews(v *ui.Visit) error {
	apps, err := p.waiting(v, core.AppFilter{Status: domain.Pending})
	if err != nil {
		return err
	}
	requests, err := p.waiting(v, core.AppFilter{RequestStatus: domain.Pending})
	if err != nil {
		return err
	}
	site, err := p.Core.Site(v.Ctx)
	if err != nil {
		return err
	}
	return v.Render("admin_reviews", data{"Apps": apps, "Requests": requests, "Catalogue": site.Catalogue})
}

func (p pages) waiting(v *ui.Visit, filter core.AppFilter) (projections.Page[waitingApp], error) {
	apps, err := p.Core.Apps(v.Ctx, filter, projections.Paging{})
	page := projections.Page[waitingApp]{Next: apps.Next}
	for _, app := range apps.Items {
		owner, err := p.Core.User(v.Ctx, app.OwnerID)
		if err != nil {
			return page, err
		}
		page.Items = append(page.Items, waitingApp{app, owner})
	}
	return page, err
}

// returnTo leads back to the queue if the admin came from there.
func returnTo(v *ui.Visit, app domain.App, tab string) string {
	if v.Params.Get("from") == "reviews" {
		return reviewsRoute
	}
	return "/admin/apps/" + app.ID.String() + tab
}

// confirm ties a verdict to the app as the page lists it. A suspension is not tied, or an owner
// could put it off by changing the app again and again.
func (d verdict) confirm(v *ui.Visit, app domain.App, q ui.Question, action func(note string) error) error {
	if d == suspend {
		return v.Confirm(q, action)
	}
	shown := portal.UnderReview(app)
	q.Facts, q.Revision = shown.Facts(app), shown.Revision(app)
	return v.Confirm(q, func(note string) error { return shown.Guard(v, func() error { return action(note) }) })
}

func (p pages) reviewApp(d verdict) ui.Handler {
	return func(v *ui.Visit) error {
		app, err := p.Core.FindApp(v.Ctx, wire.Var(v.R, "id"))
		if err == nil {
			err = app.VisibleTo(v.Actor())
		}
		if err != nil {
			return err
		}
		back := returnTo(v, app, "")
		return d.confirm(v, app, ui.Question{
			Title: d.verb + " " + app.Name + "?", Consequence: d.onApp, Button: d.verb + " app", Harmless: d == approve,
			NoteHint: d.noted, Back: back, Then: back, Notice: "The app is " + string(d.status) + ".",
		}, func(note string) error {
			_, err := p.Apps.ReviewApp(v.Ctx, v.Actor(), app, d.status, note)
			return err
		})
	}
}

func (p pages) answerRequest(d verdict) ui.Handler {
	return func(v *ui.Visit) error {
		id, err := wire.IDVar(v.R, "request")
		if err != nil {
			return err
		}
		app, err := p.Core.AppByScopeRequest(v.Ctx, id)
		if err != nil {
			return err
		}
		if !app.Exists() {
			return domain.Refuse(domain.NotFound, "this scope request is gone: its developer has replaced it or deleted the app")
		}
		back := returnTo(v, app, "/scopes")
		return d.confirm(v, app, ui.Question{
			Title: d.verb + " the request of " + app.Name + "?", Consequence: d.onRequest + strings.Join(app.ScopeRequest.Scopes.With(app.ScopeRequest.SettingNames()...), ", ") + ".",
			Button: d.verb + " request", Harmless: d == approve,
			NoteHint: forTheDeveloper, Back: back, Then: back, Notice: "The request is " + string(d.status) + ".",
		}, func(note string) error {
			_, err := p.Apps.AnswerScopeRequest(v.Ctx, v.Actor(), id, d.status, note)
			return err
		})
	}
}
