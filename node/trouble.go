package node

import (
	"context"
	"errors"
	"time"

	"github.com/grantlog/grantlog/internal/backoff"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/trouble"
	"github.com/grantlog/grantlog/projections"
)

const (
	diagnoseEvery = time.Second
	// probePatience is how long a store may take to answer before it counts as down.
	probePatience = 3 * time.Second
	// troubleNoteLifetime is how long `doctor` still learns of a trouble that a node has met.
	troubleNoteLifetime = time.Minute
)

// TryWrite goes as far towards writing to each store as it can without storing anything. Its error has a trouble.Cause.
func (n *Node) TryWrite(ctx context.Context) error {
	if err := probe(ctx, n.scratch.TryWrite); err != nil {
		return trouble.Or(err, trouble.PostgresDown)
	}
	return trouble.Or(probe(ctx, n.inspector.TryWrite), trouble.LogDown)
}

func probe(ctx context.Context, call func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, probePatience)
	defer cancel()
	return call(ctx)
}

// watchTroubles looks for the cause whenever the node refuses to serve. While all is well it writes nothing.
func (n *Node) watchTroubles(ctx context.Context) {
	var reached eventlog.Position
	var cutOff int
	for backoff.Sleep(ctx, diagnoseEvery) {
		before := reached
		if reached, _ = n.Core.Progress(); n.Core.Building() && reached > before {
			n.troubles.Report(trouble.Building)
		} else {
			n.troubles.Report(n.diagnose(ctx))
		}
		if load := n.gate.Load(); load.CutOff > cutOff {
			cutOff = load.CutOff
			n.troubles.Report(trouble.SlowClients)
		}
		if ctx.Err() == nil {
			n.noteTroubles(ctx, n.troubles.Review())
		}
	}
}

// diagnose returns the deepest cause that it can find, or nil.
func (n *Node) diagnose(ctx context.Context) error {
	unready, halted := probe(ctx, n.Core.Ready), n.Core.Failure()
	if unready == nil && halted == nil && !n.troubles.Suspects() {
		return nil
	}
	switch unwritable := n.TryWrite(ctx); {
	case unwritable != nil:
		return unwritable
	case halted != nil:
		return trouble.Or(halted, trouble.Halted)
	case !errors.Is(unready, projections.ErrStale):
		return unready
	case n.Core.Building():
		return trouble.Building
	}
	return trouble.Behind
}

func troubleKey(cause *trouble.Cause) string { return "trouble " + cause.Name }

// noteTroubles leaves for `doctor` what it cannot find by trying the stores itself.
func (n *Node) noteTroubles(ctx context.Context, causes []*trouble.Cause) {
	for _, cause := range causes {
		if cause.Kind != trouble.Fault && cause != trouble.WritesStopped {
			_ = probe(ctx, func(ctx context.Context) error { // The node's log has it anyway.
				return n.scratch.Put(ctx, troubleKey(cause), true, troubleNoteLifetime)
			})
		}
	}
}

// NotedTroubles lists why any node has refused requests in the last minute, other than for a fault.
func (n *Node) NotedTroubles(ctx context.Context) (causes []*trouble.Cause, err error) {
	for _, cause := range trouble.All {
		noted, err := n.scratch.Get(ctx, troubleKey(cause), new(bool))
		if err != nil {
			return nil, err
		}
		if noted {
			causes = append(causes, cause)
		}
	}
	return causes, nil
}
