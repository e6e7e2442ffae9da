// Package page renders the pages that only the development server has, in the server's own look.
package page

import (
	"bytes"
	_ "embed"
	"html/template"
	"net/http"
)

//go:embed frame.html
var frame string

// Page is a body in the shared frame.
type Page struct{ template *template.Template }

// New takes the definitions of the templates "title" and "body".
func New(definitions string) Page {
	return Page{template.Must(template.Must(template.New("").Parse(frame)).Parse(definitions))}
}

// Render answers with the page.
func (p Page) Render(w http.ResponseWriter, status int, data any) {
	var html bytes.Buffer
	if err := p.template.Execute(&html, data); err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Content-Security-Policy", "default-src 'none'; base-uri 'none'; frame-ancestors 'none'; style-src 'self'; img-src 'self'")
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(status)
	_, _ = html.WriteTo(w) // The visitor has gone.
}
