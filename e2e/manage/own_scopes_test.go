package manage_test

import (
	"strings"
	"testing"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/internal/journal"
)

// ordersAPI is a server with the scope orders:read, a developer and an admin.
type ordersAPI struct {
	*rig.Site
	developer                    rig.User
	developerBearer, adminBearer string
}

func newOrdersAPI(t *testing.T, settings ...string) ordersAPI {
	t.Parallel()
	o := ordersAPI{Site: rig.Start(t, settings...)}
	o.developer = o.User("ada")
	o.developerBearer, o.adminBearer = o.Login(o.developer), o.Login(o.Staff("root", domain.Admin))
	o.API(o.adminBearer, "POST", "/api/admin/scopes", rig.Object{"name": "orders:read", "description": "See orders"}).Want(201)
	return o
}

func robot(scope string, grantTypes ...string) rig.Object {
	return rig.Object{"client_name": "Robot", "redirect_uris": []string{rig.Callback}, "scope": scope, "grant_types": grantTypes}
}

func (o ordersAPI) register(bearer, route string, settings rig.Object) rig.App {
	made := o.API(bearer, "POST", route, settings).Want(201)
	return rig.App{App: rig.Must(o.Node.Core.FindApp(o.T.Context(), made.Field("client_id")))(o.T), Secret: made.Field("client_secret")}
}

func (o ordersAPI) edit(app rig.App, settings rig.Object) rig.Reply {
	return o.API(o.developerBearer, "PATCH", "/api/oauth/my-apps/"+app.ID.String(), settings).Want(200)
}

func (o ordersAPI) token(app rig.App, scope string) rig.Reply {
	return o.As(app, "/o/token", "grant_type", "client_credentials", "scope", scope)
}

func (o ordersAPI) approve(route string) rig.Reply {
	return o.API(o.adminBearer, "POST", "/api/admin/"+route+"/approve", nil)
}

func TestNoAppCallsAnAPIAsItselfUntilAnAdminAgrees(t *testing.T) {
	o := newOrdersAPI(t, "GRANTLOG_OPEN_REGISTRATION", "true")
	for route, bearer := range map[string]string{"/api/oauth/apps": o.developerBearer, o.Get("/.well-known/openid-configuration").Field("registration_endpoint"): ""} {
		app := o.register(bearer, route, robot("orders:read", domain.GrantClientCredentials))
		o.token(app, "orders:read").WantError(400, "unauthorized_client", "waiting for an admin")
		o.approve("apps/" + app.ID.String()).Want(200)
		o.token(app, "orders:read").Tokens()
	}

	app := o.register(o.developerBearer, "/api/oauth/apps", robot("email", domain.GrantClientCredentials))
	request := o.edit(app, rig.Object{"scope": "email orders:read"}).Field("scope_request", "id")
	o.token(app, "orders:read").WantError(400, "invalid_scope")
	o.token(app, "email").Tokens()
	o.approve("scope-requests/" + request).Want(200)
	o.token(app, "orders:read").Tokens()

	app = o.register(o.developerBearer, "/api/oauth/apps", robot("orders:read", domain.GrantCode))
	edited := o.edit(app, rig.Object{"grant_types": []string{domain.GrantCode, domain.GrantClientCredentials}})
	rig.Equal(t, "what is asked for", edited.Field("scope_request", "settings"), "[client_credentials]")
	o.token(app, "orders:read").WantError(400, "unauthorized_client")
	o.SignedIn(o.developer).Grant(app, "scope", "orders:read")
	o.SignedIn(o.Staff("eve", domain.Auditor)).Visit("/admin").Want(200, "acts as itself", "it gets orders:read without")
	o.approve("scope-requests/" + edited.Field("scope_request", "id")).Want(200)
	o.token(app, "orders:read").Tokens()
	rig.Equal(t, "doctor is content", strings.Contains(o.Command("doctor").Succeeds(), "an admin has approved every scope"), true)
}

func TestOnFormat1AnAppThatAddsClientCredentialsWaitsAsAWhole(t *testing.T) {
	o := newOrdersAPI(t, rig.LogFormat, "1")
	app := o.register(o.developerBearer, "/api/oauth/apps", robot("orders:read", domain.GrantCode))
	tokens := o.SignedIn(o.developer).Grant(app, "scope", "orders:read")
	rig.Equal(t, "the status", o.edit(app, rig.Object{"grant_types": []string{domain.GrantCode, domain.GrantClientCredentials}}).Field("status"), "pending")
	o.token(app, "orders:read").WantError(400, "unauthorized_client")
	o.approve("apps/" + app.ID.String()).Want(200)
	o.token(app, "orders:read").Tokens()
	o.WantLive(app, tokens)
}

func TestDoctorListsTheAppsThatWereNeverAskedToWait(t *testing.T) {
	o := newOrdersAPI(t)
	older := o.register(o.developerBearer, "/api/oauth/apps", robot("email", domain.GrantClientCredentials))
	older.Scopes = domain.Scopes{"orders:read"}
	rig.Must(o.Node.Journal.Append(t.Context(), journal.Write{Stream: domain.AppStream(older.ID), Expected: 0, At: o.Clock.Now(),
		Actor: domain.UserActor(o.developer.ID), Events: []domain.Event{domain.AppChanged{Settings: older.AppSettings}}}))(t)
	admins := o.register(o.adminBearer, "/api/admin/apps", robot("orders:read", domain.GrantClientCredentials))
	o.token(older, "orders:read").Tokens()

	report := o.Command("doctor").Succeeds()
	rig.Equal(t, "the older app is listed", strings.Contains(report, older.ClientID+" (orders:read)"), true)
	rig.Equal(t, "the admin's is listed", strings.Contains(report, admins.ClientID), false)
	o.Command("app", "approve", older.ClientID).Succeeds()
	rig.Equal(t, "it is listed once approved", strings.Contains(o.Command("doctor").Succeeds(), older.ClientID), false)
}

func TestAScopeThatWasDeprecatedWhileItWaitedIsNotApproved(t *testing.T) {
	o := newOrdersAPI(t)
	pending := o.register(o.developerBearer, "/api/oauth/apps", robot("orders:read", domain.GrantClientCredentials))
	asking := o.register(o.developerBearer, "/api/oauth/apps", robot("email", domain.GrantClientCredentials))
	request := o.edit(asking, rig.Object{"scope": "email orders:read"}).Field("scope_request", "id")
	o.API(o.adminBearer, "PATCH", "/api/admin/scopes/orders:read", rig.Object{"deprecated": true}).Want(200)
	o.approve("apps/"+pending.ID.String()).Want(409, "orders:read is deprecated")
	o.approve("scope-requests/"+request).Want(409, "orders:read is deprecated")
}
