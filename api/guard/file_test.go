package guard

import (
	"strings"
	"testing"
)

func TestAFaultInTheFileIsNamed(t *testing.T) {
	for content, says := range map[string]string{
		"":                                     "lists no routes",
		"- path: /a":                           "must have the key routes",
		"routes: [{path: '/a/:id', scope: x}]": "path must",
		"routes: [{path: /a/<id>, scope: x}]":  "path must",
		"routes: [{path: '/a/{id:[0-9]+}', scope: x}]":                           "path must",
		"routes: [{path: /a, scope: x, method: DELTE}]":                          "method must",
		"routes: [{path: /a, scope: x, method: [GET]}]":                          "method must be one piece",
		"routes: [{path: /a, scope: 'x,y'}]":                                     "separated by spaces",
		"routes: [{path: /a, scope: x, caller: robot}]":                          "caller must",
		"x-to: &to {upstream: nowhere}\nroutes: [{<<: *to, path: /a, scope: x}]": "upstream must",
		"route: [{path: /a}]":                                                    `unknown key "route"`,
		"routes:\n- {path: /a}":                                                  "line 2: scope must",
		"routes: [{path: /a, scopes: x}]":                                        `unknown field "scopes"`,
		"routes: [{path: a, scope: x}]":                                          "path must",
		"routes: [{path: /a/, scope: x}]":                                        "path must",
		"routes: [{path: /a*, scope: x}]":                                        "path must",
		"routes: [{path: /*/a, scope: x}]":                                       "path must",
		"routes: [{path: /a/../b, scope: x}]":                                    "path must",
		"routes: [{path: /a, scope: x, method: GET POST}]":                       "method must",
		"routes: [{path: /a, scope: x, upstream: 'host:80'}]":                    "upstream must",
		"routes:\n- {path: '/{a}', scope: x}\n- {path: '/{b}', scope: other}":    "line 3: the route is also at line 2",
	} {
		if _, err := ParseFile([]byte(content)); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%q gave %v, want %q", content, err, says)
		}
	}
}
