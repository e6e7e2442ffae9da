package upstream

import (
	"strings"
	"testing"
)

func TestAFaultyListIsNamedAndNoSecretQuoted(t *testing.T) {
	const rest = `issuer: "https://id.example", client_id: a, client_secret: hunter2`
	for text, want := range map[string]string{
		"hunter2":                                      "must be a YAML or JSON list",
		"- {id: a, secret: hunter2}":                   "line 1: field secret not found",
		"- {id: Corp, " + rest + "}":                   "provider 1: id must be",
		"- {id: github, " + rest + "}":                 "id github is taken",
		"[{id: a, " + rest + "}, {id: a}]":             "provider 2: id a is taken",
		`[{"id": "a", "issuer": "http://id.example"}]`: "issuer must be",
		`- {id: a, issuer: "https://id.example"}`:      "client_id is required",
	} {
		if _, err := Parse(text, true); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}
