// Package localpg runs a private Postgres that lives in one folder, for
// `grantlog dev` and for tests. It needs Postgres's programs and nothing else:
// no service, no account of its own, no configuration.
package localpg

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/url"
	"strconv"
	"sync"
	"syscall"
)

// ErrInUse reports that a live Server, in this process or another, has the folder.
var ErrInUse = errors.New("in use by another running instance")

const (
	superuser = "grantlog"
	loopback  = "127.0.0.1"
)

// Options says where a Server lives and how it runs.
type Options struct {
	// Dir holds the data, password, port and log. It is created if missing.
	Dir string
	// BinDir holds Postgres's programs. When empty, PATH and the folders of
	// the common package managers are searched.
	BinDir string
	// Fast gives up surviving a power cut for speed, and allows many more
	// connections. It is for tests.
	Fast bool
}

// Server is a running Postgres. It stops by itself if this process dies.
type Server struct {
	url        string
	folder     *folder
	postmaster *process
	stop       func() error
}

// Start runs the Postgres in opts.Dir, creating it the first time, and returns
// once it accepts connections. It recovers from any crash of an earlier Server.
// The context bounds only the start.
func Start(ctx context.Context, opts Options) (_ *Server, err error) {
	dir, err := lockFolder(ctx, opts.Dir)
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			dir.release()
		}
	}()

	cluster, err := openCluster(ctx, dir, opts)
	if err != nil {
		return nil, err
	}
	postmaster, port, err := cluster.serve(ctx)
	if err != nil {
		return nil, err
	}

	address := url.URL{
		Scheme:   "postgres",
		User:     url.UserPassword(superuser, cluster.password),
		Host:     net.JoinHostPort(loopback, strconv.Itoa(port)),
		Path:     "/postgres",
		RawQuery: "sslmode=disable",
	}
	s := &Server{url: address.String(), folder: dir, postmaster: postmaster}
	s.stop = sync.OnceValue(s.shutDown)
	return s, nil
}

// URL connects as the superuser, and so is a secret. It stays the same across
// restarts unless something else has taken the port.
func (s *Server) URL() string { return s.url }

// Done is closed when Postgres has exited, for any reason. Call Stop even then.
func (s *Server) Done() <-chan struct{} { return s.postmaster.exited }

// Stop disconnects every client, waits for Postgres to exit and frees the
// folder. If Postgres had already died, the error says so. It may be called again.
func (s *Server) Stop() error { return s.stop() }

func (s *Server) shutDown() error {
	defer s.folder.release()

	select {
	case <-s.Done():
		return fmt.Errorf("the private Postgres stopped unexpectedly (%s): see %s, and start again",
			s.postmaster.cmd.ProcessState, s.folder.path(logFile))
	default:
	}

	const fastShutdown, immediateShutdown = syscall.SIGINT, syscall.SIGQUIT
	if !s.postmaster.end(fastShutdown) && !s.postmaster.end(immediateShutdown) {
		s.postmaster.kill()
	}
	if state := s.postmaster.cmd.ProcessState; !state.Success() {
		return fmt.Errorf("the private Postgres did not stop cleanly (%s): see %s", state, s.folder.path(logFile))
	}
	return nil
}
