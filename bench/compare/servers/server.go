// Package servers starts Grantlog and its peers, each with a Postgres of its own, and reads what they use.
package servers

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/grantlog/grantlog/bench/compare/driver"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/localpg"
	"github.com/grantlog/grantlog/node"
)

// Server is one running contender.
type Server struct {
	Site     driver.Site
	Accounts []*driver.Account
	// Version says what runs.
	Version string
	// Config opens another node of a Grantlog, in this process.
	Config node.Config
	// StartUp is how long Grantlog took to be ready, with its read models built.
	StartUp time.Duration
	// IdlePrivateMiB leaves out the pages of programs and libraries, which the kernel can share and drop.
	IdleMiB, IdlePrivateMiB float64

	dir     string
	process *process
	// stores are the processes, besides the server, whose CPU time counts.
	stores   []int
	database *pgxpool.Pool
	log      eventlog.Log
	closers  []func() error
}

// Recipe starts one kind of server.
type Recipe interface {
	start(ctx context.Context, s *Server) error
}

// Start runs a server in a new temporary folder.
func Start(ctx context.Context, recipe Recipe) (*Server, error) {
	dir, err := os.MkdirTemp("", "grantlog-compare-")
	if err != nil {
		return nil, err
	}
	s := &Server{dir: dir}
	s.onClose(func() error { return os.RemoveAll(dir) })
	if err = recipe.start(ctx, s); err == nil {
		err = s.Site.Discover(ctx)
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	s.IdleMiB, s.IdlePrivateMiB = s.memoryMiB("VmRSS"), s.memoryMiB("RssAnon")
	return s, nil
}

func (s *Server) onClose(closer func() error) { s.closers = append(s.closers, closer) }

// Close stops the server and deletes its data.
func (s *Server) Close() (err error) {
	for _, closer := range slices.Backward(s.closers) {
		err = errors.Join(err, closer())
	}
	return err
}

// startPostgres leaves durability and every other setting at Postgres's default.
func (s *Server) startPostgres(ctx context.Context) (url string, err error) {
	dir := filepath.Join(s.dir, "postgres")
	postgres, err := localpg.Start(ctx, localpg.Options{Dir: dir})
	if err != nil {
		return "", err
	}
	s.onClose(postgres.Stop)
	pidFile, err := os.ReadFile(filepath.Join(dir, "data", "postmaster.pid"))
	if err != nil {
		return "", err
	}
	firstLine, _, _ := strings.Cut(string(pidFile), "\n")
	pid, err := strconv.Atoi(firstLine)
	if err != nil {
		return "", fmt.Errorf("read postmaster.pid: %w", err)
	}
	s.stores = append(s.stores, pid)
	if s.database, err = pgxpool.New(ctx, postgres.URL()); err != nil {
		return "", err
	}
	s.onClose(func() error {
		s.database.Close()
		return nil
	})
	return postgres.URL(), nil
}

// freePorts returns ports of loopback that nothing has just now.
func freePorts(count int) (ports []string, _ error) {
	for range count {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			return nil, err
		}
		defer listener.Close()
		ports = append(ports, strconv.Itoa(listener.Addr().(*net.TCPAddr).Port))
	}
	return ports, nil
}

func local(port string) string { return "http://127.0.0.1:" + port }

func email(number int) string { return fmt.Sprintf("user%d@example.com", number) }

func (s *Server) addAccounts(count int) {
	for number := range count {
		s.Accounts = append(s.Accounts, driver.NewAccount(email(number)))
	}
}
