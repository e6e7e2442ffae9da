package browsertest

import (
	"fmt"
	"net/http"
	"strconv"
	"sync/atomic"
	"testing"
	"time"
)

func TestADoubleClickSendsTwiceAndKeepsOnlyTheSecondAnswer(t *testing.T) {
	const latency = 200 * time.Millisecond
	var posts atomic.Int32
	site := serve(t, func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodPost {
			http.SetCookie(w, &http.Cookie{Name: "answer" + strconv.Itoa(int(posts.Add(1))), Value: "yes"})
			http.Redirect(w, r, "/done", http.StatusSeeOther)
			return
		}
		fmt.Fprint(w, head, "<p>Cookies: ", r.Header.Get("Cookie"), `.<form method="post"><button>Send</button></form>`)
	})

	b := Open(t)
	b.Latency(latency)
	began := time.Now()
	if b.Visit(site); time.Since(began) < latency {
		t.Errorf("the page came in %s, under the latency of %s", time.Since(began), latency)
	}
	b.DoubleClick("Send")
	b.Expect("Cookies: answer2=yes.")
}
