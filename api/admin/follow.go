package admin

import (
	"net/http"

	"github.com/grantlog/grantlog/api/ui"
)

// following is what the template "follow" needs.
type following struct {
	Route        string
	Busy, Paused bool
}

// follow has the browser load a page again every two seconds while its work goes on. That needs no
// script. The reader can pause it, as WCAG 2.2.2 asks, and a page that shows an error stays.
func (p pages) follow(v *ui.Visit, route string, busy bool) following {
	f := following{Route: route, Busy: busy, Paused: v.Params.Peek("follow") == "no" || v.R.Method != http.MethodGet}
	if f.Busy && !f.Paused {
		v.W.Header().Set("Refresh", "2")
	}
	return f
}
