package faults

import (
	"math"
	"sync"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"
)

// call is something done to one grant, and how it was answered.
type call struct {
	verb verb
	// generation is that of the credential spent: 0 for the code, then each refresh token's.
	generation int
	answer     answer
}

type verb string

const (
	spend  verb = "spend"
	revoke verb = "revoke"
	check  verb = "check"
	// told is the instant at which a caller learns that the grant has ended.
	told verb = "told"
)

type answer string

const (
	yes answer = "yes"
	no  answer = "no"
	// unknown is a 503 or no answer. The call may take effect at any later time, or never.
	unknown answer = "unknown"
)

type grantState struct {
	generation  int
	ended, told bool
}

// after lists the states that can follow a call. None means that it cannot have been answered so.
func (s grantState) after(c call) []any {
	effect, succeeds := s, true
	switch {
	case c.verb == told:
		effect.told = true
	case c.verb == check && c.answer == yes:
		succeeds = !s.told
	case c.verb == check:
		succeeds = !s.ended
	case c.verb == revoke:
		effect.ended = true
	case c.generation > s.generation: // The event that issued the token is lost.
		return nil
	case c.generation == s.generation && !s.ended:
		effect.generation++
	default:
		effect.ended, succeeds = true, false
	}
	switch {
	case c.answer == unknown:
		return []any{s, effect}
	case succeeds == (c.answer == yes):
		return []any{effect}
	}
	return nil
}

var grantModel = (&porcupine.NondeterministicModel{
	Init: func() []any { return []any{grantState{}} },
	Step: func(state, c, _ any) []any { return state.(grantState).after(c.(call)) },
}).ToModel()

// history is the calls on one grant.
type history struct {
	mu    sync.Mutex
	calls []porcupine.Operation
}

var epoch = time.Now()

func instant() int64 { return int64(time.Since(epoch)) }

func (h *history) add(c call, began, ended int64) {
	h.mu.Lock()
	defer h.mu.Unlock()
	switch {
	case c.answer == unknown && c.verb == check:
		return
	case c.answer == unknown:
		ended = math.MaxInt64
	case c.verb == revoke && c.answer == yes, c.verb == spend && c.answer == no:
		h.calls = append(h.calls, porcupine.Operation{Input: call{verb: told, answer: yes}, Call: ended, Return: ended})
	}
	h.calls = append(h.calls, porcupine.Operation{Input: c, Call: began, Return: ended})
}

func (h *history) possible() bool { return porcupine.CheckOperations(grantModel, h.calls) }

func TestTheModelCatchesEachWrong(t *testing.T) {
	for story, c := range map[string]struct {
		possible bool
		calls    []call
	}{
		"a code spent twice":                       {false, []call{{spend, 0, yes}, {spend, 0, yes}}},
		"an acknowledged exchange lost":            {false, []call{{spend, 0, yes}, {spend, 1, no}}},
		"an outage as invalid_grant":               {false, []call{{spend, 0, no}}},
		"an outage as inactive":                    {false, []call{{spend, 0, yes}, {check, 0, no}}},
		"a token accepted after its revocation":    {false, []call{{spend, 0, yes}, {revoke, 0, yes}, {check, 0, yes}}},
		"a token accepted after reuse":             {false, []call{{spend, 0, yes}, {spend, 0, no}, {check, 0, yes}}},
		"a refresh after its revocation":           {false, []call{{spend, 0, yes}, {revoke, 0, yes}, {spend, 1, yes}}},
		"an unanswered exchange that went through": {true, []call{{spend, 0, unknown}, {spend, 0, no}}},
		"an unanswered revocation that comes late": {true, []call{{spend, 0, yes}, {revoke, 0, unknown}, {check, 0, yes}, {check, 0, no}}},
	} {
		var h history
		for i, call := range c.calls {
			h.add(call, int64(10*i), int64(10*i+5))
		}
		if h.possible() != c.possible {
			t.Errorf("%s: want possible to be %t", story, c.possible)
		}
	}
}
