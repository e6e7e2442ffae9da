package main

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/grantlog/grantlog/bench/compare/driver"
	"github.com/grantlog/grantlog/node"
)

// probe is a command or a job. One that must be prepared runs once in a round.
type probe struct {
	name         string
	prepare, run func(*scene, context.Context) error
}

type object = map[string]any

// commands are measured in every dimension.
var commands = []probe{
	operation("code flow"), operation("refresh"), operation("introspect"), operation("client credentials"),
	{name: "edit the app", run: func(s *scene, ctx context.Context) error {
		s.turn++
		return s.asAdmin(ctx, http.MethodPatch, "/apps/"+s.app.ID.String(), object{"client_name": fmt.Sprint("Bench ", s.turn)})
	}},
	{name: "add the user to a group, and take them out", run: func(s *scene, ctx context.Context) error {
		route := "/users/" + s.user.String() + "/groups"
		if err := s.asAdmin(ctx, http.MethodPut, route, object{"groups": []string{"staff"}}); err != nil {
			return err
		}
		return s.asAdmin(ctx, http.MethodPut, route, object{"groups": []string{}})
	}},
	{name: "disable and enable another user", run: func(s *scene, ctx context.Context) error {
		if err := s.asAdmin(ctx, http.MethodPost, "/users/"+s.bystander.String()+"/disable", nil); err != nil {
			return err
		}
		return s.asAdmin(ctx, http.MethodPost, "/users/"+s.bystander.String()+"/enable", nil)
	}},
	{name: "list the user's connected apps", run: func(s *scene, ctx context.Context) error { return s.asUser(ctx, "/api/user/connected-apps") }},
	{name: "list a page of apps", run: func(s *scene, ctx context.Context) error { return s.asAdmin(ctx, http.MethodGet, "/apps?limit=1", nil) }},
}

func operation(name string) probe {
	op := driver.Operations[slices.IndexFunc(driver.Operations, func(op driver.Operation) bool { return op.Name == name })]
	return probe{name: name, run: func(s *scene, ctx context.Context) error {
		_, err := s.load.Run(ctx, op, 0)
		return err
	}}
}

// The jobs, whose answer or work covers all of a dimension.
var (
	download = probe{name: "job: download the user's data", run: func(s *scene, ctx context.Context) error { return s.asUser(ctx, "/api/user/data") }}
	explain  = probe{name: "job: explain the grant", run: func(s *scene, ctx context.Context) error {
		return s.asAdmin(ctx, http.MethodPost, "/audit/explain", object{"token": s.Accounts[0].RefreshToken})
	}}
	appAccess = probe{name: "job: who has access to the app", run: func(s *scene, ctx context.Context) error {
		return s.asAdmin(ctx, http.MethodGet, "/audit/access?app="+s.app.ID.String(), nil)
	}}
	discovery = probe{name: "job: discovery", run: func(s *scene, ctx context.Context) error { return s.asUser(ctx, "/.well-known/openid-configuration") }}
	// Pruning is all Postgres's work, so it does not matter that this process asks for it.
	prune = probe{name: "job: prune as many expired grants", prepare: (*scene).addExpiredGrants, run: func(s *scene, ctx context.Context) error {
		n, err := node.Open(ctx, s.Config)
		if err != nil {
			return err
		}
		defer n.Close()
		if err := n.AwaitReady(ctx); err != nil {
			return err
		}
		return n.Core.Prune(ctx, time.Now().Add(-time.Hour))
	}}
)
