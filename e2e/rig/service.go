package rig

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"
)

// EchoService answers each request with its method, URI and headers as JSON, and returns its URL.
func EchoService(t testing.TB) string {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header()["Set-Cookie"] = r.URL.Query()["cookie"]
		_ = json.NewEncoder(w).Encode(Object{"method": r.Method, "uri": r.RequestURI, "headers": r.Header})
	}))
	t.Cleanup(server.Close)
	return server.URL
}

// File writes a temporary file, and returns its path.
func File(t testing.TB, content string) string {
	path := filepath.Join(t.TempDir(), "file")
	Check(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// Verbatim is a request whose path is sent byte for byte.
func (s *Site) Verbatim(method, path string, headers ...string) Reply {
	s.T.Helper()
	request := s.Request(method, s.URL, "", headers...)
	request.URL.Opaque = request.URL.Path + path
	request.URL.Path += path
	return s.Do(request)
}
