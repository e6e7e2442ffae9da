package dev

import (
	"net"
	"os"
)

// listenAgain opens the loopback port that a service had last time, so that a node
// which joined with dev.json still finds it. A lost or taken port is replaced.
func (f folder) listenAgain(service string) (net.Listener, error) {
	file := service + ".port"
	if saved, err := os.ReadFile(f.path(file)); err == nil {
		if listener, err := net.Listen("tcp", net.JoinHostPort("127.0.0.1", string(saved))); err == nil {
			return listener, nil
		}
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	_, port, err := net.SplitHostPort(listener.Addr().String())
	if err == nil {
		err = f.writeText(file, port)
	}
	if err != nil {
		listener.Close()
		return nil, err
	}
	return listener, nil
}
