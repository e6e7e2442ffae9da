package faults

import (
	"context"
	"math/rand/v2"
	"sync"
	"testing"
	"time"

	"github.com/grantlog/grantlog/e2e/rig"
)

func TestTwoNodesThroughFaults(t *testing.T) {
	t.Parallel()
	for _, log := range sized([]rig.Log{rig.EventStore}, rig.Logs) {
		t.Run(string(log), func(t *testing.T) {
			t.Parallel()
			c := newCluster(t, log)
			c.underLoad(c.sufferEveryFault)
			c.wantNoStormOfRetries()
			c.Command("projections", "rebuild", "--all").Succeeds()
			c.wantPossibleHistories()
			c.awaitEveryWebhook()
			c.Command("projections", "verify").Succeeds()
		})
	}
}

func (c *cluster) underLoad(run func()) {
	ctx, stop := context.WithCancel(c.T.Context())
	var workers sync.WaitGroup
	defer workers.Wait()
	defer stop()
	for worker := range sized[uint64](3, 4) {
		workers.Go(func() { c.work(ctx, rand.New(rand.NewPCG(*seed, worker))) })
	}
	run()
}

// sufferEveryFault keeps a rebuild going. One that an outage ends is resumed by the next.
func (c *cluster) sufferEveryFault() {
	luck := rand.New(rand.NewPCG(*seed, 0))
	var rebuild *rig.Process
	for range sized(1, 2) {
		for _, i := range luck.Perm(len(faults)) {
			if rebuild == nil || rebuild.Exited() {
				rebuild = c.Command("projections", "rebuild", "--all").Start()
			}
			time.Sleep(time.Duration(luck.IntN(sized(200, 600))) * time.Millisecond)
			c.T.Log(faults[i].name)
			faults[i].strike(c, luck.IntN(2), sized(300*time.Millisecond, 2*time.Second))
			c.awaitRecovery(faults[i].name)
		}
	}
	rebuild.Wait()
}

func (c *cluster) wantNoStormOfRetries() {
	const mostPerSecond = 60
	before, began := c.network.Accepted(), time.Now()
	c.disturb(c.network.Cut, sized(time.Second, 4*time.Second))
	tries, seconds := c.network.Accepted()-before, time.Since(began).Seconds()
	c.T.Logf("two idle nodes tried to connect %d times in an outage of %.0f s", tries, seconds)
	if float64(tries) > mostPerSecond*seconds {
		c.T.Errorf("that is over %d a second", mostPerSecond)
	}
	c.awaitRecovery("the last outage")
}

// wantPossibleHistories first spends what each grant has left, which shows any event that was lost.
func (c *cluster) wantPossibleHistories() {
	calls := 0
	for i, g := range c.grants {
		c.act(i%2, g, check)
		rig.Eventually(c.T, "the last call is answered", func() bool { return c.act(i%2, g, spend) != unknown })
		if calls += len(g.calls); !g.possible() {
			c.T.Errorf("no order explains these calls on one grant: %+v", g.calls)
		}
	}
	c.T.Logf("checked %d calls on %d grants; %d requests got a 503 or no answer", calls, len(c.grants), c.unanswered.Load())
	rig.Equal(c.T, "whether the faults were felt", c.unanswered.Load() > 0, true)
}
