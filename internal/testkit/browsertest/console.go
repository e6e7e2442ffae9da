package browsertest

import (
	"strings"
	"sync"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// console collects what pages did wrong. A failed request is not among them,
// since journeys visit error pages on purpose.
type console struct {
	mu       sync.Mutex
	problems []string
}

func (c *console) record(event any) {
	switch e := event.(type) {
	case *runtime.EventExceptionThrown:
		c.add("script error: " + (&chromedp.ExceptionError{ExceptionDetails: e.ExceptionDetails}).Error())
	case *runtime.EventConsoleAPICalled:
		if e.Type == runtime.ConsoleAPICalledTypeError {
			c.add("console.error: " + describe(e.Args))
		}
	case *log.EventEntryAdded:
		if e.Entry.Level == log.EntryLevelError && e.Entry.Source != log.EntrySourceNetwork {
			c.add(string(e.Entry.Source) + " error: " + e.Entry.Text)
		}
	}
}

func (c *console) add(problem string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.problems = append(c.problems, problem)
}

func (c *console) all() []string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.problems
}

func describe(args []*runtime.RemoteObject) string {
	words := make([]string, len(args))
	for i, arg := range args {
		if words[i] = arg.Description; words[i] == "" {
			words[i] = string(arg.Value)
		}
	}
	return strings.Join(words, " ")
}

// checkConsole needs no wait: events arrive before the reply to any later step.
func (b *Browser) checkConsole() {
	for _, problem := range b.console.all() {
		b.t.Errorf("in the browser's console, %s", problem)
	}
}
