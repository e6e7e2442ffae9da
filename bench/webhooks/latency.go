package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/http/httptest"
	"net/url"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/grantlog/grantlog/bench/internal/stage"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/backoff"
	"github.com/grantlog/grantlog/node"
)

const (
	users    = 20
	password = "a password for the benchmark"
	// hangingBacklog is enough to take all the attempts that one endpoint may have at once.
	hangingBacklog = 200
)

// authorization is one request for a code. Its time is from before the append.
type authorization struct {
	sent time.Time
	code string
}

// measureLatency has signed-in users authorize an app at a steady rate.
func measureLatency(ctx context.Context, s *stage.Stage) error {
	healthy := newReceiver()
	defer healthy.Close()
	silent := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body) // Only then is a hang-up noticed.
		<-r.Context().Done()
	}))
	defer silent.Close()

	var app domain.App
	err := s.Prepare(ctx, func(n *node.Node) (err error) {
		app, err = createApp(ctx, n, healthy.URL)
		for i := 0; i < users && err == nil; i++ {
			_, err = n.Accounts.CreateUser(ctx, domain.Operator, domain.NewAccount{Email: email(i), Name: "Ada", Password: password}, true)
		}
		for i := 0; i < *hanging && err == nil; i++ {
			err = queueDeliveries(ctx, n, fmt.Sprint(silent.URL, "/", i), hangingBacklog)
		}
		return err
	})
	if err != nil {
		return err
	}
	requests := make([]authorization, max(1, int(duration.Seconds()*float64(*rate))))
	_, err = s.Serve(ctx, func(time.Duration) error {
		if err := authorizeSteadily(ctx, s.URL(), app, requests); err != nil {
			return err
		}
		return healthy.await(ctx, users+len(requests))
	})
	if err != nil {
		return err
	}
	took := make([]time.Duration, len(requests))
	for i, request := range requests {
		took[i] = healthy.arrived[request.code].Sub(request.sent).Round(100 * time.Microsecond)
	}
	slices.Sort(took)
	fmt.Printf("%d events at %d/s, with %d endpoints hanging: from request to receiver p50 %s, p99 %s, longest %s\n",
		len(took), *rate, *hanging, took[len(took)/2], took[len(took)*99/100], took[len(took)-1])
	return nil
}

func email(user int) string { return fmt.Sprintf("user%d@people.example", user) }

func authorizeSteadily(ctx context.Context, issuer string, app domain.App, requests []authorization) error {
	address := issuer + "/o/authorization?" + url.Values{"response_type": {"code"}, "client_id": {app.ClientID}, "scope": {"email"}}.Encode()
	var browsers [users]*http.Client
	for i := range browsers {
		jar, _ := cookiejar.New(nil) // It fails only on options.
		browsers[i] = &http.Client{Jar: jar, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
		if _, err := codeOf(browsers[i].PostForm(issuer+"/signin", url.Values{"email": {email(i)}, "password": {password}})); err != nil {
			return err
		}
		if _, err := codeOf(browsers[i].Get(address)); err != nil { // The first one also records the consent.
			return err
		}
	}
	group, ctx := errgroup.WithContext(ctx)
	began := time.Now()
	for i := range requests {
		if !backoff.Sleep(ctx, time.Until(began.Add(time.Duration(i)*time.Second/time.Duration(*rate)))) {
			return cmp.Or(group.Wait(), ctx.Err())
		}
		group.Go(func() (err error) {
			requests[i].sent = time.Now()
			requests[i].code, err = codeOf(browsers[i%users].Get(address))
			return err
		})
	}
	return group.Wait()
}

func codeOf(response *http.Response, err error) (string, error) {
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	_, _ = io.Copy(io.Discard, response.Body) // It keeps the connection.
	location, err := response.Location()
	if err != nil {
		return "", fmt.Errorf("%s answered %s", response.Request.URL.Path, response.Status)
	}
	return location.Query().Get("code"), nil
}
