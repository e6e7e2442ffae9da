package commands

import (
	"context"

	"github.com/grantlog/grantlog/domain"
)

// DefineScope adds a scope to the catalogue, or changes it. edit is applied to
// the scope's newest entry, or to one that has only the name.
func (s *Service) DefineScope(ctx context.Context, by domain.Actor, name string, edit func(domain.Scope) domain.Scope) (domain.Scope, error) {
	if err := by.MayAdminister(); err != nil {
		return domain.Scope{}, err
	}
	catalogue, err := execute(ctx, s, change[domain.Catalogue]{stream: domain.CatalogueStream, actor: by,
		decide: timeless(func(c domain.Catalogue) ([]domain.Event, error) {
			scope, found := c.Find(name)
			if !found {
				scope = domain.Scope{Name: name}
			}
			return c.Define(edit(scope))
		})})
	scope, _ := catalogue.Find(name)
	return scope, err
}
