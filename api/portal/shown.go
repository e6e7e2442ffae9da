package portal

import (
	"strconv"

	"github.com/grantlog/grantlog/api/ui"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/appsetting"
)

var shapes = map[appsetting.Input]ui.Shape{appsetting.TextArea: ui.Lines, appsetting.Checkboxes: ui.Ticks}

func settingFacts(settings domain.AppSettings, include func(appsetting.Setting) bool) (facts []ui.Fact) {
	const hashShown = 12
	for _, setting := range appsetting.All {
		if c := controlOf(setting, settings); include(setting) {
			fact := ui.Fact{Name: c.Name, Label: c.Label, Values: c.Values}
			if setting.Kind != appsetting.JSONText {
				fact.Shape = shapes[c.Input]
			}
			facts = append(facts, fact)
		}
	}
	return append(facts, ui.SingleFact("logo_hash", "Uploaded logo", settings.LogoHash[:min(len(settings.LogoHash), hashShown)]))
}

// shownSettings leaves out the settings that this form has no control for, and so cannot overwrite.
func (a appVisit) shownSettings() ui.Shown[domain.App] {
	return ui.Shown[domain.App]{Stream: domain.AppStream(a.app.ID), Facts: func(app domain.App) []ui.Fact {
		return settingFacts(app.AppSettings, formContext{console: a.console}.offers)
	}}
}

// shownRequest is the waiting request, which a new one replaces.
func (a appVisit) shownRequest() ui.Shown[domain.App] {
	return ui.Shown[domain.App]{Stream: domain.AppStream(a.app.ID), Facts: func(app domain.App) []ui.Fact {
		waiting := ui.Fact{Name: "waiting", Label: "The request that is waiting"}
		if app.ScopeRequest.Status == domain.Pending {
			waiting.Values = app.ScopeRequest.Scopes
		}
		return []ui.Fact{waiting}
	}}
}

// UnderReview is all that an admin judges an app by.
func UnderReview(app domain.App) ui.Shown[domain.App] {
	return ui.Shown[domain.App]{Stream: domain.AppStream(app.ID), Facts: func(app domain.App) []ui.Fact {
		stopped := ui.Fact{Name: "stopped", Label: "Times stopped or narrowed"} // It shows a rejection even once the app is pending again.
		if app.Counter > 0 {
			stopped.Values = []string{strconv.Itoa(app.Counter)}
		}
		standing := []ui.Fact{ui.SingleFact("status", "Status", string(app.Status)), ui.SingleFact("status_note", "The admin's note", app.StatusNote), stopped}
		return append(standing, settingFacts(app.AppSettings, func(appsetting.Setting) bool { return true })...)
	}}
}
