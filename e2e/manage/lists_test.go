package manage_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
)

// walk follows a list's cursor to its end, two items at a time, and returns a field of each item.
func walk(c client, route, field string) (values []string) {
	for cursor := ""; ; {
		page := c.get(route + "limit=2&cursor=" + cursor).Want(200)
		rig.Equal(c.site.T, "the third item of a page of two", page.Field("items", 2), "")
		for i := 0; page.Field("items", i) != ""; i++ {
			values = append(values, page.Field("items", i, field))
		}
		if cursor = page.Field("next"); cursor == "" {
			return values
		}
	}
}

func TestListsAreSearchedAndPaged(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	boss, dev := clientOf(s, s.Staff("root", domain.Admin)), clientOf(s, s.User("dev"))
	for _, name := range []string{"a", "b", "100%", "d", "e"} {
		dev.register(rig.Object{"client_name": "Shop " + name}).Want(201)
	}
	s.App(nil)
	s.User("third")
	for _, c := range []struct {
		by                 client
		route, field, want string
	}{
		{dev, "/api/oauth/my-apps?", "client_name", "[Shop e Shop d Shop 100% Shop b Shop a]"},
		{dev, "/api/oauth/my-apps?q=SHOP+B&", "client_name", "[Shop b]"},
		{dev, "/api/oauth/my-apps?q=%25&", "client_name", "[Shop 100%]"},
		{dev, "/api/oauth/my-apps?status=pending&", "client_name", "[]"},
		{boss, "/api/oauth/my-apps?", "client_name", "[]"},
		{boss, "/api/admin/apps?", "client_name", "[Shop Shop e Shop d Shop 100% Shop b Shop a]"},
		{boss, "/api/admin/users?", "name", "[Person third Person dev Person root]"},
		{boss, "/api/admin/users?q=DEV@&", "name", "[Person dev]"},
	} {
		rig.Equal(t, c.route, fmt.Sprint(walk(c.by, c.route, c.field)), c.want)
	}

	var logged []string
	for _, entry := range s.Events() {
		logged = append(logged, entry.ID.String())
	}
	rig.Equal(t, "whether the audit trail is the whole log", slices.Equal(walk(boss, "/api/admin/audit?", "id"), logged), true)

	for _, query := range []string{"cursor=nonsense", "limit=0", "limit=many", "limit=1&limit=2"} {
		for _, list := range []string{"apps", "users", "scope-requests", "audit"} {
			boss.get("/api/admin/" + list + "?" + query).Want(400)
		}
	}
	boss.get("/api/admin/apps?status=aproved").Want(400, "status")
	boss.get("/api/admin/users?q=%00").Want(200, `"items":[]`)
	boss.get("/api/admin/users/%00").Want(404)
	boss.get("/api/admin/apps/%FF").Want(404)
}
