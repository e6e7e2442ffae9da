package admin

import (
	"strings"

	"github.com/grantlog/grantlog/api/ui"
	"github.com/grantlog/grantlog/domain"
)

func (p pages) showGroups(v *ui.Visit) error {
	groups, err := p.Core.Groups(v.Ctx)
	if err != nil {
		return err
	}
	return v.Render("admin_groups", groups)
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
