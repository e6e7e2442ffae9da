package api

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"sync"

	"go.yaml.in/yaml/v3"
)

//go:embed openapi.yaml
var openAPISource string

// exampleIssuer stands for the issuer in openapi.yaml, always between single quotes.
const exampleIssuer = "https://id.example.com"

func openAPIYAML(issuer string) []byte {
	return []byte(strings.ReplaceAll(openAPISource, exampleIssuer, strings.ReplaceAll(issuer, "'", "''")))
}

// OpenAPI describes the JSON routes of the server at an issuer, as JSON.
func OpenAPI(issuer string) ([]byte, error) {
	var document map[string]any
	if err := yaml.Unmarshal(openAPIYAML(issuer), &document); err != nil {
		return nil, fmt.Errorf("read openapi.yaml: %w", err)
	}
	delete(document, "x-shared") // Its anchors are resolved by now.
	return json.Marshal(document)
}

func (h *Handler) mountOpenAPI() {
	serve := func(format string, build func() ([]byte, error)) {
		build = sync.OnceValues(build)
		h.Router.HandleFunc("/api/openapi."+format, func(w http.ResponseWriter, r *http.Request) {
			document, err := build()
			if err != nil {
				h.refuse(w, r, err)
				return
			}
			w.Header().Set("Content-Type", "application/"+format)
			w.Header().Set("Access-Control-Allow-Origin", "*") // Viewers and generators run on other sites.
			_, _ = w.Write(document)                           // The caller has hung up.
		}).Methods(http.MethodGet)
	}
	serve("yaml", func() ([]byte, error) { return openAPIYAML(h.Site.Issuer), nil })
	serve("json", func() ([]byte, error) { return OpenAPI(h.Site.Issuer) })
}
