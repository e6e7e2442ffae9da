package localpg

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"time"
)

// Ports come from below the range that kernels give to outgoing connections,
// so that a saved one is likely to be free again.
const (
	firstPort    = 20000
	portCount    = 10000
	portAttempts = 20
)

var errPortTaken = errors.New("the private Postgres found no free port on " + loopback)

// serve starts Postgres on its saved port, or else on a new one, which it saves.
// Only Postgres's own attempt to listen can tell without a race that a port is free.
func (c *cluster) serve(ctx context.Context) (*process, int, error) {
	saved, _ := c.folder.read(portFile) // A lost port is replaced like a taken one.
	port, err := strconv.Atoi(saved)
	if err != nil || port < 1 || port > 65535 {
		port = randomPort()
	}

	for range portAttempts {
		postmaster, err := c.serveOn(ctx, port)
		if errors.Is(err, errPortTaken) {
			port = randomPort()
			continue
		}
		if err != nil {
			return nil, 0, err
		}
		if strconv.Itoa(port) == saved {
			return postmaster, port, nil
		}
		if err := c.folder.write(portFile, strconv.Itoa(port)); err != nil {
			postmaster.abandon()
			return nil, 0, fmt.Errorf("save the private Postgres's port: %w", err)
		}
		return postmaster, port, nil
	}
	return nil, 0, errPortTaken
}

func randomPort() int { return firstPort + rand.IntN(portCount) }

func (c *cluster) serveOn(ctx context.Context, port int) (*process, error) {
	postmaster, err := c.launch("postgres", dataDir, func(data string) []string {
		return append([]string{"-D", data}, c.settings(port)...)
	})
	if err != nil {
		return nil, err
	}
	for !c.ready() {
		select {
		case <-ctx.Done():
			postmaster.abandon()
			return nil, context.Cause(ctx)
		case <-postmaster.exited:
			if log, _ := c.folder.read(logFile); strings.Contains(log, "could not bind") {
				return nil, errPortTaken
			}
			return nil, c.failure("start", postmaster)
		case <-time.After(pollInterval):
		}
	}
	return postmaster, nil
}

func (c *cluster) settings(port int) []string {
	settings := []string{
		"--listen_addresses=" + loopback,
		"--port=" + strconv.Itoa(port),
		"--unix_socket_directories=",
		// Keep statements and rows, which may hold secrets, out of the log.
		"--log_min_error_statement=panic",
		"--log_error_verbosity=terse",
		"--log_checkpoints=off",
		// Some packages turn the collector on, which would move the log.
		"--logging_collector=off",
	}
	if c.fast {
		settings = append(settings, "--fsync=off", "--full_page_writes=off", "--max_connections=500")
	}
	return settings
}

// ready reads the status that Postgres publishes for pg_ctl. Connecting instead
// could reach whatever else has the port.
func (c *cluster) ready() bool {
	const statusLine = 7
	text, _ := c.folder.read(pidFile) // Missing until Postgres has got that far.
	lines := strings.Split(text, "\n")
	return len(lines) > statusLine && strings.TrimSpace(lines[statusLine]) == "ready"
}
