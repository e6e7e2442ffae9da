package portal

import (
	"github.com/grantlog/grantlog/api/dialect"
	"github.com/grantlog/grantlog/internal/appsetting"
)

// options lists a setting's choices. Those of scopes and presets depend on the installation.
func (c formContext) options(setting appsetting.Setting) []appsetting.Option {
	switch {
	case setting.Kind == appsetting.Scopes && setting.Form.Input == appsetting.Checkboxes:
		return c.scopeOptions()
	case setting.Kind == appsetting.PresetName:
		return c.dialectOptions()
	}
	return setting.Form.Options
}

// scopeOptions lists the scopes to offer. It leaves out those that saving the form would refuse.
func (c formContext) scopeOptions() (options []appsetting.Option) {
	for _, scope := range c.catalogue.All() {
		offer := appsetting.Option{Value: scope.Name, Label: scope.Name, Hint: scope.Description}
		held, admin := c.stored.Scopes.Has(scope.Name) && !c.registering, c.by.MayAdminister() == nil
		switch {
		case held && scope.Deprecated:
			offer.Badge = "deprecated"
		case scope.Deprecated, scope.NeedsApproval && !held && !admin && !(c.registering && askable(scope)):
			continue
		case scope.NeedsApproval:
			offer.Badge = "needs approval"
		}
		options = append(options, offer)
	}
	return options
}

func (c formContext) dialectOptions() []appsetting.Option {
	options := []appsetting.Option{{Label: dialect.Standard.Title}}
	for _, d := range c.dialects {
		if d.Name != dialect.Standard.Name {
			options = append(options, appsetting.Option{Value: d.Name, Label: d.Title})
		}
	}
	return options
}
