package guard

import (
	"cmp"
	"net/url"
	"path"
	"strings"
	"testing"
)

func FuzzAnAcceptedPathHasOneReading(f *testing.F) {
	for _, seed := range []string{"/", "/a/b/", "/a/%2e%2e/b", "/a//b", "/a%2Fb", "/%2541", "/caf%C3%A9"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, escaped string) {
		segments, err := segmentsOf(escaped)
		if err != nil {
			return
		}
		ours := "/" + strings.Join(segments, "/")
		twice, err := url.PathUnescape(ours)
		if path.Clean(ours) != cmp.Or(strings.TrimSuffix(ours, "/"), "/") || err == nil && twice != ours {
			t.Errorf("%q is accepted as %q", escaped, ours)
		}
	})
}
