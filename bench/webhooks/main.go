// Command webhooks measures one node's dispatcher: how soon a healthy receiver
// hears of an event while other endpoints hang, and how fast a backlog drains.
package main

import (
	"context"
	"flag"
	"log"
	"time"

	"github.com/google/uuid"
	"golang.org/x/sync/errgroup"

	"github.com/grantlog/grantlog/bench/internal/stage"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/node"
)

var (
	duration = flag.Duration("duration", 30*time.Second, "how long to measure latency; 0 leaves it out")
	rate     = flag.Int("rate", 100, "events a second while measuring latency")
	hanging  = flag.Int("hanging", 10, "endpoints that never answer meanwhile")
	backlog  = flag.Int("backlog", 30_000, "deliveries to drain; 0 leaves it out")
	perUser  = flag.Int("per-user", 2, "deliveries of the backlog that each user has, which must go in order")
)

const callback = "https://app.example/callback"

func main() {
	if flag.Parse(); *rate < 1 || *perUser < 1 {
		log.Fatal("-rate and -per-user must be at least 1")
	}
	stage.Main(func(ctx context.Context, program string) (err error) {
		if *duration > 0 {
			err = stage.With(ctx, program, func(s *stage.Stage) error { return measureLatency(ctx, s) })
		}
		if *backlog > 0 && err == nil {
			err = stage.With(ctx, program, func(s *stage.Stage) error { return measureDrain(ctx, s) })
		}
		return err
	})
}

// createApp makes one that shows no consent screen, and whose redirect does not hurry its webhook.
func createApp(ctx context.Context, n *node.Node, webhookURL string) (domain.App, error) {
	settings := domain.AppSettings{Name: "Shop", RedirectURIs: []string{callback}, WebhookURL: webhookURL, FirstParty: true, SkipWebhookWait: true}
	made, err := n.Apps.CreateApp(ctx, domain.Operator, domain.NewApp{Settings: settings}, nil)
	return made.App, err
}

// queueDeliveries registers an app, and appends denials of it by many users.
func queueDeliveries(ctx context.Context, n *node.Node, webhookURL string, count int) error {
	app, err := createApp(ctx, n, webhookURL)
	if err != nil {
		return err
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(64)
	for ; count > 0; count -= *perUser {
		user := uuid.New()
		w := journal.Write{Stream: domain.ConsentStream(user, app.ID), Expected: eventlog.NoStream, At: time.Now().UTC().Truncate(time.Millisecond), Actor: domain.System}
		for range min(count, *perUser) {
			w.Events = append(w.Events, domain.ConsentDenied{UserID: user, AppID: app.ID, Scopes: domain.Scopes{domain.ScopeOpenID}, RedirectURI: callback})
		}
		group.Go(func() error {
			_, err := n.Journal.Append(ctx, w)
			return err
		})
	}
	return group.Wait()
}
