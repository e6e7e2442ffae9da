package main

import (
	"context"
	"fmt"
	"time"

	"github.com/grantlog/grantlog/bench/internal/stage"
	"github.com/grantlog/grantlog/node"
)

// measureDrain starts a node on a backlog for one endpoint.
func measureDrain(ctx context.Context, s *stage.Stage) error {
	healthy := newReceiver()
	defer healthy.Close()
	if err := s.Prepare(ctx, func(n *node.Node) error { return queueDeliveries(ctx, n, healthy.URL, *backlog) }); err != nil {
		return err
	}
	began := time.Now()
	cost, err := s.Serve(ctx, func(time.Duration) error { return healthy.await(ctx, *backlog) })
	if err != nil {
		return err
	}
	fmt.Printf("backlog of %d: %.0f deliveries/s from the first, which came %.1f s after the node's start; the node used %d µs of CPU for each, and %d MiB\n",
		*backlog, float64(*backlog)/healthy.last.Sub(healthy.first).Seconds(), healthy.first.Sub(began).Seconds(), cost.CPU.Microseconds()/int64(*backlog), cost.PeakMiB)
	return nil
}
