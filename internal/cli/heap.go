package cli

import (
	"context"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"

	"github.com/grantlog/grantlog/internal/journal"
)

const (
	// busyBytes is what a node must allocate in a second to count as busy, for busyFor.
	busyBytes = 8 << 20
	busyFor   = time.Minute
	// busyHeadroom is how much garbage a busy node lets gather.
	busyHeadroom = 24 << 20
	// smallestHeap is the least heap that Go reckons with, which GOGC scales too.
	smallestHeap = 4 << 20
)

// paceCollector lets a busy node collect garbage less often. Its live heap is so
// small that Go's default collects dozens of times a second, while a fixed higher
// GOGC would cost memory when it is idle or its heap is large. An operator's GOGC stands.
func paceCollector(ctx context.Context) {
	if os.Getenv("GOGC") != "" {
		return
	}
	samples := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}, {Name: "/gc/heap/live:bytes"}}
	metrics.Read(samples)
	var busyAt time.Time
	for percent := 100; journal.Pause(ctx, time.Second); {
		before := samples[0].Value.Uint64()
		if metrics.Read(samples); samples[0].Value.Uint64()-before > busyBytes {
			busyAt = time.Now()
		}
		if wanted := gcPercent(time.Since(busyAt) < busyFor, samples[1].Value.Uint64()); wanted != percent {
			percent = wanted
			debug.SetGCPercent(percent)
		}
	}
}

// gcPercent moves in steps of 50, since each change stops the world.
func gcPercent(busy bool, liveBytes uint64) int {
	if !busy {
		return 100
	}
	return max(100, 50*int(2*busyHeadroom/max(liveBytes, smallestHeap)))
}
