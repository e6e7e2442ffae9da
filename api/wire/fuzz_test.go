package wire

import (
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
)

func FuzzFormReadsBackWhatWasEncoded(f *testing.F) {
	for _, seed := range []string{"", "a b+c", "a&b=c;d", "%zz", "\x00\xff", `{"state":1}`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, value string) {
		if len(value) > MaxBodyBytes/4 {
			return
		}
		fromBody, err := Form(httptest.NewRequest("POST", "/", strings.NewReader(url.Values{"state": {value}}.Encode())), 0)
		fromQuery := Query(httptest.NewRequest("GET", WithQuery("/?own=1", "state", value), nil))
		if err != nil || fromBody.Get("state") != value || fromQuery.Get("state") != value || fromQuery.Get("own") != "1" {
			t.Errorf("%q came back as %q and %q, with %v", value, fromBody.Get("state"), fromQuery.Get("state"), err)
		}
	})
}

func FuzzABadBodyIsAlwaysTheCallersFault(f *testing.F) {
	f.Add("application/json", `{"a":"1","a":"2","resource":["x"]}`)
	f.Add("application/json", `{"a":`)
	f.Add("", "a=%&&=")
	f.Add("multipart/form-data; boundary=b", "--b\r\nContent-Disposition: form-data; name=\"a\"\r\n\r\n1\r\n--b--")
	f.Fuzz(func(t *testing.T, contentType, body string) {
		r := httptest.NewRequest("POST", "/", strings.NewReader(body))
		r.Header.Set("Content-Type", contentType)
		params, err := Form(r, 0)
		if err == nil {
			params.Get("a")
			err = params.Err()
		}
		if err != nil && Classify(err).Status >= 500 {
			t.Errorf("%q gave %v", body, err)
		}
	})
}
