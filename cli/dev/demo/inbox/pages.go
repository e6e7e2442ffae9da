package inbox

import (
	_ "embed"
	"net/http"
	"strings"
	"time"

	"github.com/grantlog/grantlog/cli/dev/demo/page"
)

// Path is where the inbox is served.
const Path = "/inbox"

//go:embed inbox.html
var inboxHTML string

var inboxPage = page.New(inboxHTML)

// ServeHTTP lists the mail. Path+"/link?to=" follows the newest link to an address.
func (in *Inbox) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if r.URL.Path == Path+"/link" {
		if link := in.awaitLink(r.URL.Query().Get("to")); link != "" {
			http.Redirect(w, r, link, http.StatusFound)
			return
		}
	}
	inboxPage.Render(w, http.StatusOK, in.Letters())
}

// awaitLink gives a mail that is on its way a moment to arrive.
func (in *Inbox) awaitLink(to string) string {
	for range 20 {
		time.Sleep(150 * time.Millisecond)
		for _, letter := range in.Letters() {
			if strings.EqualFold(letter.To, to) && letter.Link != "" {
				return letter.Link
			}
		}
	}
	return ""
}
