package faults

import (
	"bytes"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/internal/testkit/relay"
)

// bucket is as much of a write-once S3 bucket as the archive uses.
type bucket struct {
	objects sync.Map
	failing atomic.Bool
}

func (b *bucket) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	content, err := io.ReadAll(r.Body)
	stored, exists := b.objects.Load(r.URL.Path)
	switch {
	case err != nil || b.failing.Load():
		w.WriteHeader(http.StatusInternalServerError)
	case r.Method == http.MethodPut:
		if _, taken := b.objects.LoadOrStore(r.URL.Path, content); taken {
			w.WriteHeader(http.StatusPreconditionFailed)
		}
	case !exists:
		w.WriteHeader(http.StatusNotFound)
	default:
		http.ServeContent(w, r, "", time.Now(), bytes.NewReader(stored.([]byte)))
	}
}

func (b *bucket) files() (count int) {
	for name := range b.objects.Range {
		if strings.HasSuffix(name.(string), ".zst") {
			count++
		}
	}
	return count
}

func TestTwoNodesArchiveThroughFaults(t *testing.T) {
	t.Parallel()
	for _, log := range sized([]rig.Log{rig.Embedded}, rig.Logs) {
		t.Run(string(log), func(t *testing.T) {
			t.Parallel()
			store := &bucket{}
			server := httptest.NewServer(store)
			t.Cleanup(server.Close)
			network := relay.To(t, server.Listener.Addr().String())
			c := newCluster(t, log, "GRANTLOG_ARCHIVE_URL", "s3://key:secret@history?region=local&endpoint=http://"+network.Addr(),
				"GRANTLOG_LIVE_HISTORY", "1s", "GRANTLOG_SEAL_INTERVAL", "300ms")
			ofBucket := func(begin func()) func(*cluster, int, time.Duration) {
				return func(_ *cluster, _ int, lasting time.Duration) {
					begin()
					time.Sleep(lasting + time.Second)
					network.Restore()
					store.failing.Store(false)
				}
			}
			all := append([]fault{{"fail the bucket", ofBucket(func() { store.failing.Store(true) })}, {"cut the bucket off", ofBucket(network.Cut)},
				{"lose the bucket's replies", ofBucket(network.LoseReplies)}}, sized(faults[:1], faults)...)

			c.underLoad(func() {
				luck := rand.New(rand.NewPCG(*seed, 0))
				for _, i := range luck.Perm(len(all)) {
					t.Log(all[i].name)
					all[i].strike(c, luck.IntN(2), sized(300*time.Millisecond, 2*time.Second))
					c.awaitRecovery(all[i].name)
					before := store.files()
					rig.Eventually(t, "archiving goes on after: "+all[i].name, func() bool { return store.files() > before })
					if c.store != nil {
						c.store.Scavenge()
					}
				}
			})
			c.awaitEveryWebhook()
			c.Command("projections", "verify").Succeeds()
			c.Command("projections", "rebuild", "--all").Succeeds()
			c.wantPossibleHistories()
			c.Command("audit", "verify").Succeeds()
			replay := c.Command("audit", "replay", "--type", "CodeIssued", "--json").Succeeds()
			rig.Equal(t, "whether the trail has every acknowledged code", strings.Count(replay, "\n") > len(c.grants), true)
			t.Logf("archived %d files", store.files())
		})
	}
}
