// Package mailtest is an SMTP relay on loopback that keeps what it is sent, for tests.
package mailtest

import (
	"bytes"
	"crypto/tls"
	"errors"
	"io"
	"log"
	"net"
	"slices"
	"strings"
	"sync"

	"github.com/emersion/go-message/mail"
	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"
)

// Options is what a relay asks of its clients. The zero value asks nothing.
type Options struct {
	User, Password string
	// TLS is offered by STARTTLS, or from the first byte if Implicit is set.
	TLS      *tls.Config
	Implicit bool
}

// Message is a mail that the relay took, decoded. From and To are the envelope's.
type Message struct {
	From, To, Subject, Text, HTML string
	Header                        mail.Header
	Encrypted                     bool
}

// Relay is a running server.
type Relay struct {
	// Addr is its host and port.
	Addr     string
	options  Options
	server   *smtp.Server
	listener net.Listener

	mu       sync.Mutex
	messages []Message
	refusal  int
}

// Start listens on a free port until Close.
func Start(options Options) (*Relay, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	if options.Implicit {
		listener = tls.NewListener(listener, options.TLS)
	}
	r := &Relay{Addr: listener.Addr().String(), options: options, listener: listener}
	r.server = smtp.NewServer(smtp.BackendFunc(func(conn *smtp.Conn) (smtp.Session, error) { return &session{relay: r, conn: conn}, nil }))
	r.server.TLSConfig, r.server.AllowInsecureAuth, r.server.ErrorLog = options.TLS, true, log.New(io.Discard, "", 0)
	go func() { _ = r.server.Serve(listener) }()
	return r, nil
}

// Close ends the relay and its connections.
func (r *Relay) Close() {
	_ = r.server.Close()
	_ = r.listener.Close() // The server knows of it only once it serves.
}

// Refuse answers every recipient with a reply code, quoting the address as real
// relays do. Zero takes mail again.
func (r *Relay) Refuse(code int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.refusal = code
}

// Messages returns all that was taken, oldest first.
func (r *Relay) Messages() []Message {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.messages)
}

type session struct {
	relay    *Relay
	conn     *smtp.Conn
	loggedIn bool
	from, to string
}

func (s *session) AuthMechanisms() []string { return []string{sasl.Plain} }

func (s *session) Auth(string) (sasl.Server, error) {
	return sasl.NewPlainServer(func(_, user, password string) error {
		if s.loggedIn = user == s.relay.options.User && password == s.relay.options.Password; !s.loggedIn {
			return smtp.ErrAuthFailed
		}
		return nil
	}), nil
}

func (s *session) Mail(from string, _ *smtp.MailOptions) error {
	if s.relay.options.User != "" && !s.loggedIn {
		return smtp.ErrAuthRequired
	}
	s.from = from
	return nil
}

func (s *session) Rcpt(to string, _ *smtp.RcptOptions) error {
	s.relay.mu.Lock()
	defer s.relay.mu.Unlock()
	if s.relay.refusal != 0 {
		return &smtp.SMTPError{Code: s.relay.refusal, Message: "not for " + to}
	}
	s.to = to
	return nil
}

func (s *session) Data(data io.Reader) error {
	raw, err := io.ReadAll(data)
	if err != nil {
		return err
	}
	message, err := decode(raw)
	if err != nil {
		return err
	}
	message.From, message.To = s.from, s.to
	_, message.Encrypted = s.conn.TLSConnectionState()
	s.relay.mu.Lock()
	defer s.relay.mu.Unlock()
	s.relay.messages = append(s.relay.messages, message)
	return nil
}

func (s *session) Reset() { s.from, s.to = "", "" }

func (s *session) Logout() error { return nil }

func decode(raw []byte) (message Message, err error) {
	reader, err := mail.CreateReader(bytes.NewReader(raw))
	if err != nil {
		return message, err
	}
	message.Header = reader.Header
	message.Subject, err = reader.Header.Subject()
	for err == nil {
		var part *mail.Part
		if part, err = reader.NextPart(); err != nil {
			break
		}
		var body []byte
		if body, err = io.ReadAll(part.Body); strings.HasPrefix(part.Header.Get("Content-Type"), "text/html") {
			message.HTML = string(body)
		} else {
			message.Text = string(body)
		}
	}
	if errors.Is(err, io.EOF) {
		return message, nil
	}
	return message, err
}
