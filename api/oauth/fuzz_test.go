package oauth

import (
	"encoding/base64"
	"net/url"
	"slices"
	"strings"
	"testing"
)

func FuzzBasicCredentialsAreReadEncodedOrNot(f *testing.F) {
	f.Add("shop", "secret")
	f.Add("a:b c", "+%41:/=&")
	f.Add("100%", "%zz")
	f.Fuzz(func(t *testing.T, id, secret string) {
		_, _ = parseBasic(id)
		forms := []string{url.QueryEscape(id) + ":" + url.QueryEscape(secret)}
		if !strings.Contains(id, ":") {
			forms = append(forms, id+":"+secret)
		}
		for _, form := range forms {
			got, err := parseBasic(base64.StdEncoding.EncodeToString([]byte(form)))
			if id != "" && secret != "" && (err != nil || !slices.Contains(got.IDs, id) || !slices.Contains(got.Secrets, secret)) {
				t.Errorf("%q was read as %q, %v", form, got, err)
			}
		}
	})
}
