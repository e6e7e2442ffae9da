package faults

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/grantlog/grantlog/cli/settings"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/internal/localpg"
	"github.com/grantlog/grantlog/internal/testkit/esdbtest"
	"github.com/grantlog/grantlog/internal/testkit/relay"
	"github.com/grantlog/grantlog/projections/core"
	"github.com/grantlog/grantlog/webhook"
)

// cluster is two real nodes on a Postgres of their own, with a relay before their log.
type cluster struct {
	*rig.Site
	shop    *rig.Receiver
	browser *rig.Agent

	folder   localpg.Options
	postgres *localpg.Server
	network  *relay.Relay
	// store is nil with the embedded log.
	store *esdbtest.Double
	nodes [2]*rig.Process

	unanswered atomic.Int64
	mu         sync.Mutex
	urls       [2]string
	grants     []*grant
}

func newCluster(t *testing.T, log rig.Log, more ...string) *cluster {
	c := &cluster{folder: localpg.Options{Dir: t.TempDir(), BinDir: os.Getenv(settings.PostgresBin.Name), Fast: true}}
	c.postgres = rig.Must(localpg.Start(context.Background(), c.folder))(t)
	t.Cleanup(func() { rig.Check(t, c.postgres.Stop()) })
	database, store := c.postgres.URL(), "embedded"
	if log == rig.Embedded {
		c.network, database = relay.ToURL(t, database)
	} else {
		c.store = esdbtest.Start(t, esdbtest.Options{})
		c.network, store = esdbtest.Relayed(t, c.store.URL())
	}
	c.Site = rig.StartOn(t, log, append(more, settings.DatabaseURL.Name, database, settings.EventStoreURL.Name, store)...)
	c.shop = c.Receiver(func(app *domain.AppSettings) { app.SkipWebhookWait = true })
	c.browser = c.SignedIn(c.User("ada"))
	c.browser.Code(c.shop.App)
	c.Stop()
	c.start(0)
	c.start(1)
	return c
}

func (c *cluster) start(node int) {
	site, process := c.Serve()
	c.mu.Lock()
	defer c.mu.Unlock()
	c.urls[node], c.nodes[node] = site.URL, process
}

func (c *cluster) urlOf(node int) string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.urls[node]
}

// fault strikes, lasts a while and is put right. node is the one to suffer, if only one does.
type fault struct {
	name   string
	strike func(c *cluster, node int, lasting time.Duration)
}

var faults = []fault{
	{"kill a node", func(c *cluster, node int, _ time.Duration) {
		c.nodes[node].Signal(syscall.SIGKILL).Wait()
		c.awaitTakeover(1 - node)
		c.start(node)
	}},
	{"freeze a node", func(c *cluster, node int, lasting time.Duration) {
		c.freezeInATransaction(node)
		c.awaitTakeover(1 - node)
		time.Sleep(lasting)
		c.nodes[node].Signal(syscall.SIGCONT)
	}},
	{"restart Postgres", func(c *cluster, _ int, lasting time.Duration) {
		rig.Check(c.T, c.postgres.Stop())
		time.Sleep(lasting)
		c.postgres = rig.Must(localpg.Start(context.Background(), c.folder))(c.T)
	}},
	{"cut the log off", func(c *cluster, _ int, lasting time.Duration) { c.disturb(c.network.Cut, lasting) }},
	{"stall the log", func(c *cluster, _ int, lasting time.Duration) { c.disturb(c.network.Stall, 2*lasting) }},
	{"lose the log's replies", func(c *cluster, _ int, lasting time.Duration) {
		if c.store != nil {
			c.store.Inject(esdbtest.LostAnswer, esdbtest.CommitTimeout, esdbtest.LostAnswer)
		}
		c.disturb(c.network.LoseReplies, lasting)
	}},
}

func (c *cluster) disturb(begin func(), lasting time.Duration) {
	begin()
	time.Sleep(lasting)
	c.network.Restore()
}

// freezeInATransaction tries for the worst moment, when the node holds core's checkpoint.
func (c *cluster) freezeInATransaction(node int) {
	for tries := sized(0, 300); ; tries-- {
		c.nodes[node].Signal(syscall.SIGSTOP)
		if tries == 0 {
			return
		}
		// The other node's batches end by themselves, so a lock that outlasts this is the frozen one's.
		_, err := c.DB.Exec(c.T.Context(), `SET LOCAL lock_timeout = '200ms'; SELECT FROM `+core.Schema+`.checkpoint FOR UPDATE`)
		if failure, ok := errors.AsType[*pgconn.PgError](err); ok && failure.Code == "55P03" {
			c.T.Log("froze a node that held the checkpoint")
			return
		}
		c.nodes[node].Signal(syscall.SIGCONT)
		time.Sleep(time.Duration(tries%20) * time.Millisecond)
	}
}

// awaitTakeover waits until a node projects and dispatches on its own. The short
// run goes on at once, since that takes a lease's time.
func (c *cluster) awaitTakeover(survivor int) {
	if !*full {
		return
	}
	began := time.Now()
	rig.Eventually(c.T, "the other node serves", func() bool { return c.serves(survivor) })
	serving, received := time.Since(began), len(c.shop.Received())
	c.shop.Await(received + 1)
	took := time.Since(began)
	c.T.Logf("the other node acknowledged a revocation after %.1f s, and had sent a webhook after %.1f s", serving.Seconds(), took.Seconds())
	if took > 10*time.Second {
		c.T.Error("that is over 10 s")
	}
}

func (c *cluster) awaitRecovery(from string) {
	for node, process := range c.nodes {
		rig.Eventually(c.T, fmt.Sprintf("node %d recovers from %q", node, from), func() bool {
			rig.Equal(c.T, "whether the node has ended", process.Exited(), false)
			return c.serves(node)
		})
	}
}

func (c *cluster) awaitEveryWebhook() {
	missing := map[string]bool{}
	for _, g := range c.grants {
		missing[g.code] = true
	}
	rig.Eventually(c.T, "every acknowledged code has had its webhook", func() bool {
		return slices.ContainsFunc(c.shop.Received(), func(event webhook.Event) bool {
			delete(missing, event.Data.Code)
			return len(missing) == 0
		})
	})
}
