package portal

import (
	"github.com/grantlog/grantlog/api/ui"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/appsetting"
	"github.com/grantlog/grantlog/projections/core"
)

// asking is an extra choice in the status filter: apps with a pending scope request.
const asking = "asking"

var statuses = []appsetting.Option{
	{Label: "Any status"},
	{Value: string(domain.Pending), Label: "Pending"},
	{Value: string(domain.Approved), Label: "Approved"},
	{Value: string(domain.Rejected), Label: "Rejected"},
	{Value: string(domain.Suspended), Label: "Suspended"},
	{Value: asking, Label: "Asking for scopes"},
}

func (p pages) showList(v *ui.Visit) error {
	search, status, paging := v.Params.Get("q"), v.Params.Get("status"), v.Params.Paging()
	if err := v.Params.Err(); err != nil {
		return err
	}
	filter := core.AppFilter{Search: search, Status: domain.AppStatus(status)}
	if status == asking {
		filter.Status, filter.RequestStatus = "", domain.Pending
	}
	if !p.console {
		filter.Owner = v.Login.User.ID
	}
	page, err := p.Core.Apps(v.Ctx, filter, paging)
	if err != nil {
		return err
	}
	return v.Render("apps", data{"Page": page, "Search": search, "Status": status, "Statuses": statuses,
		"List": p.list, "Apps": p.apps, "Console": p.console})
}
