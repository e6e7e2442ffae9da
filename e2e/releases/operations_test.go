//go:build releases

package releases_test

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"image"
	"image/png"
	"slices"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/grantlog/grantlog/e2e/rig"
)

// noteOperation calls an operation without a credential, and then so that it succeeds.
func (v *survey) noteOperation(method, path string, operation *openapi3.Operation) {
	route := method + " " + path
	if v.Do(v.Request("OPTIONS", placeholder.ReplaceAllString(path, "x"), "", "Origin", "https://shop.example", "Access-Control-Request-Method", method)).Status/100 == 2 {
		v.api.add(route, "answers a CORS preflight")
	}
	succeedsWithJSON := slices.ContainsFunc([]int{200, 201, 202}, func(status int) bool {
		response := operation.Responses.Status(status)
		return response != nil && response.Value.Content.Get("application/json") != nil
	})
	// The OpenAPI file is compared by its meaning, and a rebuild's progress by its schema, since it may be over at once.
	if !succeedsWithJSON || path == "/api/openapi.json" || strings.HasSuffix(path, "/rebuild") {
		return
	}
	if refusal := v.API("", method, placeholder.ReplaceAllString(path, "x"), nil); refusal.Status == 401 {
		v.api.addFields(v.T, route+" 401", refusal.Body)
	}
	reply := v.succeed(method, path)
	if reply.Status/100 != 2 {
		v.T.Errorf("want %s to succeed, but %s", route, reply)
	}
	v.api.addFields(v.T, fmt.Sprint(route, " ", reply.Status), reply.Body)
}

func (v *survey) succeed(method, path string) rig.Reply {
	if reply, done := v.succeedAsApp(method, path); done {
		return reply
	}
	var body any
	target := v.realPath(method, path)
	switch route := method + " " + strings.Replace(path, "/oauth/my-apps", "/admin/apps", 1); route {
	case "POST /api/auth/register", "POST /api/admin/users":
		u := person(v.Site, rand.Text())
		body = rig.Object{"email": u.Email, "name": u.Name, "password": u.Password}
	case "POST /api/auth/login":
		return v.login(v.user, "")
	case "POST /api/user/erase":
		u := v.newUser(rand.Text())
		return v.API(v.Login(u), method, path, rig.Object{"current_password": u.Password})
	case "POST /api/oauth/apps", "POST /api/admin/apps", "PATCH /api/admin/apps/{id}":
		body = rig.Object{"client_name": "Shop", "redirect_uris": []string{rig.Callback}}
	case "PUT /api/admin/apps/{id}/logo":
		var logo bytes.Buffer
		picture := image.NewGray(image.Rect(0, 0, 8, 8))
		copy(picture.Pix, rand.Text()) // A logo that is stored already makes no event.
		rig.Check(v.T, png.Encode(&logo, picture))
		return v.Do(v.Request(method, target, logo.String(), "Authorization", "Bearer "+v.bearer))
	case "POST /api/admin/apps/{id}/scope-request":
		body = rig.Object{"scopes": "guarded", "reason": "to do more"}
	case "PUT /api/admin/users/{id}/groups":
		body = rig.Object{"groups": []string{"ops"}}
	case "PUT /api/admin/users/{id}/role":
		body = rig.Object{"role": "auditor"}
	case "POST /api/admin/scopes", "PATCH /api/admin/scopes/{name}":
		body = rig.Object{"name": "scope-" + strings.ToLower(rand.Text()), "description": "Do it"}
	case "POST /api/admin/audit/explain":
		body = rig.Object{"token": v.history.dead[0].Refresh}
	case "GET /api/admin/audit/access", "GET /api/admin/audit/revoke", "POST /api/admin/audit/revoke":
		app := v.newApp(nil)
		v.browser.Grant(app)
		target += "?app=" + app.ClientID
	case "GET /api/admin/audit", "GET /api/admin/apps", "GET /api/admin/users":
		target += "?limit=200"
	case "GET /api/admin/scope-requests":
		v.askForScope()
	}
	return v.call(method, target, body)
}

// succeedAsApp makes the calls that come from an app.
func (v *survey) succeedAsApp(method, path string) (_ rig.Reply, done bool) {
	withTokens := func() (rig.App, rig.Reply) {
		app := v.newApp(rig.Object{"scope": "openid profile email offline_access profile:read"})
		code := v.browser.Code(app, "scope", "openid profile email offline_access profile:read")
		exchange := rig.Form("grant_type", "authorization_code", "code", code, "redirect_uri", rig.Callback, "code_verifier", rig.Verifier,
			"client_id", app.ClientID, "client_secret", app.Secret)
		switch {
		case method == "GET" && strings.HasSuffix(path, "token"):
			return app, v.Get(path + "?" + exchange.Encode())
		case strings.HasSuffix(path, "token"):
			return app, v.PostForm(path, exchange)
		}
		return app, v.PostForm("/api/oauth/token", exchange).Want(200)
	}
	switch path {
	case "/o/token", "/api/v3/auth/oauth/token", "/oauth2/access_token", "/api/auth/token", "/api/oauth/token":
		_, reply := withTokens()
		return reply, true
	case "/o/userinfo", "/api/v3/auth/oauth/userinfo", "/api/auth/me", "/api/external/user":
		_, tokens := withTokens()
		return v.API(tokens.Field("access_token"), method, path, nil), true
	case "/api/external/session/status", "/api/external/session/end":
		_, tokens := withTokens()
		return v.API(tokens.Field("session_token"), method, path, nil), true
	case "/o/introspect", "/o/revoke", "/api/oauth/token/verify":
		app, tokens := withTokens()
		return v.As(app, path, "token", tokens.Field("access_token")), true
	case "/o/par", "/o/device":
		return v.As(v.app.App, path, "response_type", "code", "redirect_uri", rig.Callback, "scope", "openid"), true
	case "/api/oauth/authorize":
		return v.call(method, path+"?"+rig.AuthorizationQuery(v.newApp(nil)), nil), true
	case "/o/register", "/o/register/{client_id}":
		metadata := rig.Object{"client_name": "Shop", "redirect_uris": []string{rig.Callback}}
		made := v.API("", "POST", "/o/register", metadata)
		if metadata["client_id"] = made.Field("client_id"); path == "/o/register" {
			return made, true
		}
		return v.API(made.Field("registration_access_token"), method, "/o/register/"+made.Field("client_id"), metadata), true
	}
	return rig.Reply{}, false
}

// realPath puts into a path things that exist: new ones if the call may change them.
func (v *survey) realPath(method, path string) string {
	var id, delivery string
	switch {
	case !strings.Contains(path, "{"):
	case strings.Contains(path, "{name}"):
		id = "guarded"
	case strings.Contains(path, "{request}"):
		_, id = v.askForScope()
	case strings.Contains(path, "/users/") && method == "GET":
		id = v.history.ada.ID.String()
	case strings.Contains(path, "/users/"):
		id = v.newUser(rand.Text()).ID.String()
	case strings.HasSuffix(path, "/approve"), strings.HasSuffix(path, "/reject"):
		id = v.ownApp("guarded").ClientID
	default:
		app := v.ownApp("openid")
		id = app.ClientID
		v.As(app, "/o/token", "grant_type", "refresh_token", "refresh_token", "none").Want(400) // So that it has a failed request.
		delivery = v.call("POST", "/api/admin/apps/"+id+"/test-webhook", nil).Want(202).Field("id")
		rig.Eventually(v.T, "the test webhook is delivered", func() bool { return slices.Equal(v.deliveryStatuses(app), []string{"delivered"}) })
	}
	return placeholder.ReplaceAllString(strings.Replace(path, "{delivery}", delivery, 1), id)
}

// ownApp registers an app as a developer does.
func (v *survey) ownApp(scope string) rig.App {
	settings := rig.Object{"client_name": "Shop", "redirect_uris": []string{rig.Callback}, "scope": scope, "webhook_url": v.sink}
	return appIn(v.call("POST", "/api/oauth/apps", settings))
}

func (v *survey) askForScope() (clientID, request string) {
	clientID = v.ownApp("openid").ClientID
	return clientID, v.call("POST", "/api/oauth/my-apps/"+clientID+"/scope-request", rig.Object{"scopes": "guarded", "reason": "to do more"}).Want(202).Field("id")
}
