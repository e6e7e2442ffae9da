package admin

import (
	"strings"

	"github.com/grantlog/grantlog/api/ui"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/seq"
	"github.com/grantlog/grantlog/projections"
)

func (p pages) showGroups(v *ui.Visit) error {
	groups, more, err := seq.Take(p.Core.Groups(v.Ctx, v.Params.Peek("cursor")), projections.MaxPageSize)
	if err != nil {
		return err
	}
	d := data{"Groups": groups}
	if more {
		d["Next"] = groups[len(groups)-1].Name
	}
	return v.Render("admin_groups", d)
}

func (p pages) setGroups(v *ui.Visit, user domain.User) error {
	groups := strings.Split(v.Params.Get("groups"), "\n")
	return v.Save(p.onUser(p.showUser), routeOf(user), "The groups are saved.", func() error {
		return shownGroups(user).Guard(v, func() error {
			_, err := p.Accounts.ChangeGroups(v.Ctx, v.Actor(), user, func([]string) []string { return groups })
			return err
		})
	})
}
