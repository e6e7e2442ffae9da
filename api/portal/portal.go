// Package portal serves the pages about apps: to developers their own, and to
// the admin console everyone's, from the same handlers and templates.
package portal

import (
	"net/http"

	"github.com/gorilla/mux"

	"github.com/grantlog/grantlog/api/ui"
)

// side is the pages as one audience has them.
type side struct {
	*ui.UI
	// list is the route of the list of apps. apps and an id make one app's.
	list, apps string
	// console is set on the side of admins and auditors.
	console bool
	// read guards the pages that only show, and change those with a form.
	read, change func(ui.Handler) http.Handler
}

// Mount adds the developer portal.
func Mount(router *mux.Router, u *ui.UI) {
	s := side{UI: u, list: "/developer", apps: "/developer/apps/", read: u.SignedIn, change: u.SignedIn}
	s.mount(router)
	router.Handle("/developer/new", u.SignedIn(s.showRegistration)).Methods(http.MethodGet)
	router.Handle("/developer/new", u.SignedIn(s.register)).Methods(http.MethodPost)
	router.Handle(s.apps+"{id}/scopes", u.SignedIn(s.onApp(appVisit.requestScopes))).Methods(http.MethodPost)
}

// MountInConsole adds the same pages for every app, under /admin/apps.
func MountInConsole(router *mux.Router, u *ui.UI) {
	side{UI: u, list: "/admin/apps", apps: "/admin/apps/", console: true, read: u.Staff, change: u.Admin}.mount(router)
}

func (s side) mount(router *mux.Router) {
	const get, post = http.MethodGet, http.MethodPost
	route := func(path string, guard func(ui.Handler) http.Handler, serve func(appVisit) error, methods ...string) {
		router.Handle(s.apps+"{id}"+path, guard(s.onApp(serve))).Methods(methods...)
	}
	router.Handle(s.list, s.read(s.showList)).Methods(get)

	route(overviewTab.Path, s.read, appVisit.showOverview, get)
	route(quickstartTab.Path, s.read, appVisit.showQuickstart, get)
	route(scopesTab.Path, s.read, appVisit.showScopes, get)
	route(webhooksTab.Path, s.read, appVisit.showWebhooks, get)
	route(failuresTab.Path, s.read, appVisit.showFailures, get)

	route(settingsTab.Path, s.change, appVisit.showSettings, get)
	route(settingsTab.Path, s.change, appVisit.saveSettings, post)
	route("/rotate", s.change, appVisit.showRotation, get)
	route("/rotate", s.change, appVisit.rotate, post)
	route("/delete", s.change, appVisit.delete, get, post)
	route("/webhooks/test", s.change, appVisit.sendTest, post)
	route("/webhooks/redeliver", s.change, appVisit.redeliverFailed, post)
	route("/webhooks/{delivery}/redeliver", s.change, appVisit.redeliver, post)
}
