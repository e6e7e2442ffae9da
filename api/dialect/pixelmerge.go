package dialect

import "net/http"

var _ = define(Dialect{
	Name: "pixelmerge", Title: "Pixelmerge",
	AuthorizeRoute: "/oauth2/connect",
	TokenRoute:     "/oauth2/access_token",
	TokenInQuery:   true,
	UserRoute:      Standard.UserRoute,
	UserScope:      Standard.UserScope,
	Routes:         []Route{{Method: http.MethodGet, Path: "/api/info", Serve: pixelmergeInfo}},
})

func pixelmergeInfo(c Call) (any, error) {
	site, err := c.Core.Site(c.Ctx)
	var scopes []map[string]string
	for _, scope := range site.Catalogue.Offered() {
		scopes = append(scopes, map[string]string{"name": scope.Name, "description": scope.Description})
	}
	return map[string]any{"scopes": scopes}, err
}
