package demo

import (
	"net/http"
	"regexp"

	"github.com/grantlog/grantlog/cli/dev/demo/page"
)

var codePage = page.New(`{{define "title"}}Callback{{end}}{{define "body"}}<section class="card stack">
{{with .Get "code"}}<h1>Here is your code</h1><p>Paste this into your shell, and go on with the guide.</p><pre class="select-all">CODE={{.}}</pre>
{{else}}<h1>No code came back</h1><p><code>{{.Get "error"}}</code> {{.Get "error_description"}}</p>{{end}}
</section>{{end}}`)

// showCode is the redirect URI of someone who follows a guide by hand.
func showCode(w http.ResponseWriter, r *http.Request) {
	query := r.URL.Query()
	if !codeShape.MatchString(query.Get("code")) { // It is about to be pasted into a shell.
		query.Del("code")
	}
	codePage.Render(w, http.StatusOK, query)
}

var codeShape = regexp.MustCompile(`^code_[\w-]+$`)
