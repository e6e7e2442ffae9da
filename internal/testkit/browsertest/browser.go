// Package browsertest drives real Chromium through a journey, as a person would.
//
//	b := browsertest.Open(t)
//	b.Visit(server.URL + "/signin")
//	b.Fill("email", "ada@example.com")
//	b.Click("Sign in")
//	b.Screenshot("consent")
//
// A step that cannot be done ends the test. A script error or a violation of a
// content security policy, on any page along the way, fails it.
package browsertest

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

// stepPatience only turns a hang into a failure, so it suits the busiest machine.
const stepPatience = 45 * time.Second

// Browser is one tab of a Chromium with a fresh profile, so two Browsers share
// no cookies. Use it from the test's goroutine.
type Browser struct {
	t       testing.TB
	tab     context.Context
	console console
	latency time.Duration
}

// Open starts Chromium for the length of the test. Where there is none it skips
// the test, unless CI is set.
func Open(t testing.TB) *Browser {
	t.Helper()
	allocator, stopChromium := chromedp.NewExecAllocator(context.Background(), chromiumOptions(requireChromium(t))...)
	t.Cleanup(stopChromium)
	tab, closeTab := chromedp.NewContext(allocator)
	t.Cleanup(closeTab)

	b := &Browser{t: t, tab: tab}
	if err := chromedp.Listen(tab, b.console.record); err != nil {
		t.Fatalf("start Chromium: %v", err)
	}
	t.Cleanup(b.checkConsole)
	b.do("size the window", desktop.emulate())
	b.DarkMode(false)
	return b
}

// Visit goes to a URL and waits for the page at the end of any redirects.
func (b *Browser) Visit(url string) {
	b.t.Helper()
	b.do("visit "+withoutQuery(url), chromedp.Navigate(url))
}

// Back presses the Back button and waits for the page.
func (b *Browser) Back() {
	b.t.Helper()
	b.do("go back", chromedp.NavigateBack())
}

// URL returns the address of the current page.
func (b *Browser) URL() string {
	b.t.Helper()
	return run(b, "read the address", chromedp.Location())
}

// Text returns the visible text of the current page, with each run of white
// space as one space, so that a phrase matches however it wraps.
func (b *Browser) Text() string {
	b.t.Helper()
	text := run(b, "read the page", chromedp.Evaluate[string](`document.documentElement.innerText`))
	return strings.Join(strings.Fields(text), " ")
}

// Expect ends the test unless the current page shows every phrase.
func (b *Browser) Expect(phrases ...string) {
	b.t.Helper()
	text := b.Text()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			b.t.Fatalf("%s does not show %q; it shows: %s", withoutQuery(b.URL()), phrase, text)
		}
	}
}

// Await is Expect for what a script brings about, perhaps by going to another page.
func (b *Browser) Await(phrase string) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.tab, stepPatience)
	defer cancel()
	for ; ctx.Err() == nil; time.Sleep(20 * time.Millisecond) {
		// A read that meets a navigation fails, and is tried again.
		if text, _ := chromedp.Run(ctx, chromedp.Evaluate[string](`document.documentElement.innerText`)); strings.Contains(text, phrase) {
			return
		}
	}
	b.Expect(phrase)
}

func (b *Browser) do(step string, actions ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	run(b, step, chromedp.Steps(actions...))
}

// run performs one step of the journey, or ends the test.
func run[T any](b *Browser, step string, action chromedp.Action[T]) T {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.tab, stepPatience)
	defer cancel()
	result, err := chromedp.Run(ctx, action)
	if err != nil {
		b.t.Fatalf("%s: %v", step, err)
	}
	return result
}

// withoutQuery keeps codes and tokens out of a test's output.
func withoutQuery(url string) string {
	if end := strings.IndexAny(url, "?#"); end >= 0 {
		return url[:end]
	}
	return url
}
