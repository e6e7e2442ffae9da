package driver

import (
	"context"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"
)

// Load is some clients who take turns with some accounts, so that no account is used twice at once.
type Load struct {
	site     *Site
	clients  int
	accounts chan *Account
}

// NewLoad signs the accounts in, unless they have a refresh token, and gets each an access token.
func NewLoad(ctx context.Context, site *Site, clients int, accounts []*Account) (*Load, error) {
	l := &Load{site: site, clients: clients, accounts: make(chan *Account, len(accounts))}
	for _, a := range accounts {
		l.accounts <- a
	}
	return l, l.forEach(ctx, func(ctx context.Context, a *Account) error {
		if a.RefreshToken != "" {
			return site.refresh(ctx, a)
		}
		return site.codeFlow(ctx, a)
	})
}

// Prepare gives the accounts the kind of token that an operation needs.
func (l *Load) Prepare(ctx context.Context, op Operation) error {
	if l.site.Resource == "" {
		return nil
	}
	return l.forEach(ctx, func(ctx context.Context, a *Account) error { return l.site.authorize(ctx, a, !op.presents) })
}

func (l *Load) forEach(ctx context.Context, do func(context.Context, *Account) error) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(l.clients)
	for range cap(l.accounts) {
		a := <-l.accounts
		l.accounts <- a
		group.Go(func() error { return do(ctx, a) })
	}
	return group.Wait()
}

// Run repeats an operation from every client for a time, and returns how long
// each took. One wrong answer ends it.
func (l *Load) Run(ctx context.Context, op Operation, span time.Duration) ([]time.Duration, error) {
	group, ctx := errgroup.WithContext(ctx)
	took, end := make([][]time.Duration, l.clients), time.Now().Add(span)
	for client := range took {
		group.Go(func() (err error) {
			for more := true; more && err == nil; more = time.Now().Before(end) {
				a, began := <-l.accounts, time.Now()
				err = op.do(l.site, ctx, a)
				took[client] = append(took[client], time.Since(began))
				l.accounts <- a
			}
			return err
		})
	}
	err := group.Wait()
	return slices.Concat(took...), err
}
