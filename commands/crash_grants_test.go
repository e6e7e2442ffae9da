package commands_test

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/commands/grants"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/seq"
	"github.com/grantlog/grantlog/internal/testkit/logtest/rig"
	"github.com/grantlog/grantlog/projections/core"
)

// After a crash the user has consented, and no grant has begun. The repeat needs no screen.
func allowingApp(t *testing.T, w *world) interruption {
	login, client := w.signIn(t, w.user(t)), w.client(t)
	var answer grants.Authorization
	decision := grants.Allow
	connection := func() core.Connection {
		connections, err := seq.Collect(w.core.Connections(t.Context(), login.User.ID, uuid.Nil))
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

// The order comes after its list, so a crash leaves either no order or one that can be finished.
func orderingRevocation(t *testing.T, w *world) interruption {
	login, client := w.signIn(t, w.user(t)), w.client(t)
	doomed := []uuid.UUID{w.tokens(t, login, client).GrantID, w.tokens(t, login, client).GrantID}
	unfinished := func() int {
		orders, err := w.core.UnfinishedRevocations(t.Context(), time.Time{})
		rig.Check(t, err)
		return len(orders)
	}
	before := unfinished()
	return interruption{
		run: func() error {
			return errorOf(w.Revocations.OrderRevocation(t.Context(), domain.Operator, domain.RevocationOrdered{AppID: client.App.ID}, doomed))
		},
		harmless: func() bool { return unfinished() == before },
		done: func() bool {
			w.settle(t)
			return unfinished() == before+1
		},
	}
}

// An order counts as finished only once all its grants have ended.
func finishingRevocation(t *testing.T, w *world) interruption {
	login, client := w.signIn(t, w.user(t)), w.client(t)
	spared, doomed := w.tokens(t, login, client), []grants.Tokens{w.tokens(t, login, client), w.tokens(t, login, client)}
	live := func(tokens grants.Tokens) bool {
		return errorOf(w.Tokens.CheckAccess(t.Context(), tokens.AccessToken)) == nil
	}
	order, err := w.Revocations.OrderRevocation(t.Context(), domain.Operator, domain.RevocationOrdered{AppID: client.App.ID}, []uuid.UUID{doomed[0].GrantID, doomed[1].GrantID})
	rig.Check(t, err)
	finished := func() bool {
		revocation, err := w.core.Revocation(t.Context(), order.ID)
		rig.Check(t, err)
		return revocation.Finished
	}
	return interruption{
		run:      func() error { return w.Revocations.FinishRevocation(t.Context(), order.ID, nil) },
		harmless: func() bool { return !finished() && live(spared) },
		done:     func() bool { return finished() && live(spared) && !slices.ContainsFunc(doomed, live) },
	}
}
