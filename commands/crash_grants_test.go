package commands_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/commands/grants"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/testkit/logtest/rig"
	"github.com/grantlog/grantlog/projections/core"
)

// After a crash the user has consented, and no grant has begun. The repeat needs no screen.
func allowingApp(t *testing.T, w *world) interruption {
	login, client := w.signIn(t, w.user(t)), w.client(t)
	var answer grants.Authorization
	decision := grants.Allow
	connection := func() core.Connection {
		connections, err := w.core.Connections(t.Context(), login.User.ID)
		rig.Check(t, err)
		return append(connections, core.Connection{})[0]
	}
	return interruption{
		run: func() (err error) {
			answer, err = w.Grants.Authorize(t.Context(), w.flow(login, client), login.Session.SessionID, decision)
			decision = grants.Undecided
			return err
		},
		harmless: func() bool {
			grant, _, err := w.core.Grant(t.Context(), answer.GrantID)
			rig.Check(t, err)
			return connection().Consent.Covers(answer.Request.ToAllow()) && answer.Code == "" && !grant.State.Exists()
		},
		done: func() bool {
			consent, err := journal.Load[domain.Consent](t.Context(), w.journal, domain.ConsentStream(login.User.ID, client.App.ID))
			rig.Check(t, err)
			return consent.Length == 1 && errorOf(w.Tokens.CheckAccess(t.Context(), w.exchange(t, client, answer.Code).AccessToken)) == nil
		},
	}
}

// The grant's own stream has the denial first, so nobody can allow the request after a crash.
func denyingPushedRequest(t *testing.T, w *world) interruption {
	login, client := w.signIn(t, w.user(t)), w.client(t)
	uri, err := w.Grants.PushRequest(t.Context(), client, w.flow(login, client).Params)
	rig.Check(t, err)
	open := func() (grants.Flow, error) {
		return w.Grants.BeginPushedFlow(t.Context(), client.App.ClientID, uri, login.Session.SessionID)
	}
	flow, err := open()
	rig.Check(t, err)
	closed := func() bool { return errors.Is(errorOf(open()), domain.ErrRequestURI) }
	return interruption{
		run: func() error {
			return errorOf(w.Grants.Authorize(t.Context(), flow, login.Session.SessionID, grants.Deny))
		},
		harmless: closed,
		done: func() bool {
			denials, err := w.journal.Read(t.Context(), domain.ConsentStream(login.User.ID, client.App.ID), eventlog.NoStream)
			rig.Check(t, err)
			return closed() && len(denials) == 1
		},
	}
}

// The order is written first, so the trail never has a revocation that nobody ordered.
func revokingGrants(t *testing.T, w *world) interruption {
	login, client := w.signIn(t, w.user(t)), w.client(t)
	spared, doomed := w.tokens(t, login, client), []grants.Tokens{w.tokens(t, login, client), w.tokens(t, login, client)}
	live := func(tokens grants.Tokens) bool {
		return errorOf(w.Tokens.CheckAccess(t.Context(), tokens.AccessToken)) == nil
	}
	before, err := w.journal.Head(t.Context())
	rig.Check(t, err)
	ordered := func() bool {
		entries, err := w.journal.ReadAll(t.Context(), before, 1)
		rig.Check(t, err)
		order, is := entries[0].Event.(domain.RevocationOrdered)
		return is && order.Grants == len(doomed)
	}
	return interruption{
		run: func() error {
			revocable, err := w.Grants.RevocableGrants(t.Context(), domain.Operator, []uuid.UUID{doomed[0].GrantID, doomed[1].GrantID})
			rig.Check(t, err)
			return w.Grants.RevokeGrants(t.Context(), domain.Operator, domain.RevocationOrdered{AppID: client.App.ID}, revocable)
		},
		harmless: func() bool { return ordered() && live(spared) },
		done:     func() bool { return ordered() && live(spared) && !slices.ContainsFunc(doomed, live) },
	}
}
