package admission

import (
	"context"
	"crypto/tls"
	"net"
	"net/http"
	"sync/atomic"
)

// usualHeadBytes is how much of a request's head a connection may hold without entering the room.
const usualHeadBytes = 8 << 10

// Listen has the room cover long headers while no handler does: as they arrive, and while the
// server skips a body that the handler did not read. The server needs ConnContext and ConnState.
func (g *Gate) Listen(inner net.Listener) net.Listener { return listener{inner, g.room} }

type listener struct {
	net.Listener
	room *room
}

func (l listener) Accept() (net.Conn, error) {
	accepted, err := l.Listener.Accept()
	tcp, isTCP := accepted.(*net.TCPConn)
	if !isTCP {
		return accepted, err
	}
	address, _, _ := net.SplitHostPort(tcp.RemoteAddr().String())
	return &conn{TCPConn: tcp, room: l.room, waiter: waiter{address: address, cutOff: func() { _ = tcp.SetDeadline(longAgo) }}}, nil
}

type conn struct {
	*net.TCPConn
	room     *room
	waiter   waiter
	handlers atomic.Int32
	// headBytes is what has arrived outside handlers since the connection was last idle.
	headBytes atomic.Int64
}

func (c *conn) Read(p []byte) (int, error) {
	if c.handlers.Load() > 0 {
		return c.TCPConn.Read(p)
	}
	if held := int(c.headBytes.Load()); held > usualHeadBytes {
		c.room.enter(&c.waiter, baseBytes+held)
		defer c.room.leave(&c.waiter)
	}
	n, err := c.TCPConn.Read(p)
	c.headBytes.Add(int64(weighHeaderText(p[:n])))
	return n, err
}

type connKey struct{}

// ConnContext is for http.Server.
func ConnContext(ctx context.Context, c net.Conn) context.Context {
	return context.WithValue(ctx, connKey{}, underTLS(c))
}

// ConnState is for http.Server.
func ConnState(c net.Conn, state http.ConnState) {
	if ours, is := underTLS(c).(*conn); is && state == http.StateIdle {
		ours.headBytes.Store(0)
	}
}

func underTLS(c net.Conn) net.Conn {
	if secured, is := c.(*tls.Conn); is {
		return secured.NetConn()
	}
	return c
}
