package browsertest

import (
	"context"
	"fmt"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
)

// betweenClicks is the pause within a person's double click.
const betweenClicks = 100 * time.Millisecond

// Latency has every answer from now on take at least that long to arrive.
func (b *Browser) Latency(latency time.Duration) {
	b.t.Helper()
	b.latency = latency
	b.do("slow the network", delayAnswers(latency))
}

func delayAnswers(latency time.Duration) chromedp.Action[chromedp.Void] {
	everything := &network.Conditions{Latency: float64(latency.Milliseconds()), DownloadThroughput: -1, UploadThroughput: -1}
	return command(network.EmulateNetworkConditionsByRule, network.EmulateNetworkConditionsByRuleParams{MatchedNetworkConditions: []*network.Conditions{everything}})
}

// DoubleClick is Click twice. The browser sends two requests, drops the first with
// its answer and cookies, and shows where the second leads. The first answer is
// held back until the second request has left, so a busy machine changes nothing.
func (b *Browser) DoubleClick(target string) {
	b.t.Helper()
	step := fmt.Sprintf("double-click %q", target)
	click := b.aim(step, target, true)
	b.do(step, chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		sent, loaded := make(chan struct{}, 1), make(chan struct{}, 1)
		err := chromedp.Listen(ctx, func(event any) {
			switch e := event.(type) {
			case *network.EventRequestWillBeSent:
				if e.Type == network.ResourceTypeDocument {
					signal(sent)
				}
			case *page.EventLoadEventFired:
				signal(loaded)
			}
		})
		if err == nil {
			_, err = chromedp.Run(ctx, chromedp.Steps(delayAnswers(stepPatience),
				click, await(sent, "the first request"), chromedp.Sleep(betweenClicks),
				click, await(sent, "the second request"),
				delayAnswers(b.latency), await(loaded, "the next page")))
		}
		return err
	}))
}

// ClickAgainWhen is a double click whose first half gets far: the second comes once reached
// yields, while the browser still waits for the next page.
func (b *Browser) ClickAgainWhen(target string, reached <-chan struct{}) {
	b.t.Helper()
	step := fmt.Sprintf("click %q twice", target)
	click := b.aim(step, target, true)
	b.do(step, click, await(reached, "the first click's effect"), click)
}

func signal(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

func await(c <-chan struct{}, what string) chromedp.Action[chromedp.Void] {
	return chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		select {
		case <-c:
			return nil
		case <-ctx.Done():
			return fmt.Errorf("wait for %s: %w", what, ctx.Err())
		}
	})
}
