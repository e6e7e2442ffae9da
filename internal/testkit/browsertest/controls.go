package browsertest

import (
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/dom"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

//go:embed controls.js
var controlsScript string

// Fill replaces the value of the input, textarea or select with that name.
func (b *Browser) Fill(name, value string) {
	b.t.Helper()
	b.do(fmt.Sprintf("fill %q", name), control[chromedp.Void]("fill", name, value))
}

// Upload chooses a file, by its absolute path, for the file input with that name.
func (b *Browser) Upload(name, path string) {
	b.t.Helper()
	step := fmt.Sprintf("upload to %q", name)
	input := run(b, step, control[*runtime.RemoteObject]("field", name))
	b.do(step, command(dom.SetFileInputFiles, dom.SetFileInputFilesParams{Files: []string{path}, ObjectID: input.ObjectID}))
}

// Click clicks a button or link, given by its exact text or a CSS selector, and
// waits for the page that it leads to.
func (b *Browser) Click(target string) {
	b.t.Helper()
	step := fmt.Sprintf("click %q", target)
	click := b.aim(step, target, true)
	run(b, step+" and wait for the next page", func(ctx context.Context, _ *chromedp.Target) (any, error) {
		return chromedp.RunResponse(ctx, click)
	})
}

// Toggle is Click for what stays on the page: a checkbox, its label, a summary.
func (b *Browser) Toggle(target string) {
	b.t.Helper()
	step := fmt.Sprintf("toggle %q", target)
	b.do(step, b.aim(step, target, false))
}

// aim returns a real mouse click on target, which pages cannot tell from a person's.
func (b *Browser) aim(step, target string, submits bool) chromedp.Action[chromedp.Void] {
	b.t.Helper()
	type point struct {
		X float64 `json:"x"`
		Y float64 `json:"y"`
	}
	at := run(b, step, control[point]("aim", target, submits))
	return chromedp.MouseClickXY(at.X, at.Y)
}

// control calls a function of controls.js in the page.
func control[T any](function string, args ...any) chromedp.Action[T] {
	return func(ctx context.Context, tab *chromedp.Target) (result T, err error) {
		list, err := json.Marshal(args)
		if err != nil {
			return result, err
		}
		result, err = chromedp.Evaluate[T](fmt.Sprintf("%s.%s(...%s)", controlsScript, function, list))(ctx, tab)
		if thrown, ok := errors.AsType[*chromedp.ExceptionError](err); ok && thrown.Exception != nil {
			message, _, _ := strings.Cut(thrown.Exception.Description, "\n")
			err = errors.New(strings.TrimPrefix(message, "Error: "))
		}
		return result, err
	}
}

// command sends a DevTools command whose answer does not matter.
func command[P, R any](name cdp.Command[P, R], params P) chromedp.Action[chromedp.Void] {
	return chromedp.Func(func(ctx context.Context, tab *chromedp.Target) error {
		_, err := cdp.Call(ctx, tab, name, params)
		return err
	})
}
