package dev

import (
	"cmp"
	"errors"
	"net"
	"net/http"
	"net/url"
	"strings"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/node"
)

// listen opens a loopback address, and returns the issuer that goes with it.
func listen(address string) (listener net.Listener, issuer string, err error) {
	host, port, err := net.SplitHostPort(address)
	if host = cmp.Or(host, "127.0.0.1"); err != nil || !domain.IsLoopback(host) {
		return nil, "", errors.New("--listen must be a loopback host:port, such as 127.0.0.1:8080, since dev shows its admin's password: use `grantlog serve` for other machines")
	}
	if listener, err = node.Listen(net.JoinHostPort(host, port), "--listen"); err != nil {
		return nil, "", err
	}
	_, port, err = net.SplitHostPort(listener.Addr().String())
	return listener, "http://" + net.JoinHostPort(host, port), err
}

// loopbackOnly keeps a web page whose name was pointed at 127.0.0.1 from
// reading the demo passwords and the inbox.
func loopbackOnly(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !domain.IsLoopback((&url.URL{Host: r.Host}).Hostname()) {
			http.Error(w, "grantlog dev answers only to a loopback Host: use `grantlog serve` behind a proxy", http.StatusMisdirectedRequest)
			return
		}
		next.ServeHTTP(w, r)
	})
}

// byFirstSegment routes without cleaning the path, so that the server sees what it would see alone.
func byFirstSegment(handlers map[string]http.Handler, otherwise http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		first, _, _ := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
		if handler, found := handlers["/"+first]; found {
			handler.ServeHTTP(w, r)
			return
		}
		otherwise.ServeHTTP(w, r)
	})
}
