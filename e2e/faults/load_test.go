package faults

import (
	"context"
	"math/rand/v2"
	"net/http"
	"sync"
	"time"

	"github.com/grantlog/grantlog/e2e/rig"
)

// giveUpAfter is how long a caller waits, which a frozen node outlasts.
const giveUpAfter = 1500 * time.Millisecond

// grant is what callers hold of one authorization.
type grant struct {
	history
	code   string
	mu     sync.Mutex
	tokens []rig.Tokens
}

func (g *grant) newest() (tokens rig.Tokens, generation int) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if len(g.tokens) == 0 {
		return tokens, 0
	}
	return g.tokens[len(g.tokens)-1], len(g.tokens)
}

// send gives up in time. Anything but a verdict, a 503 or silence fails the test.
func (c *cluster) send(do func(*http.Request) rig.Reply, request *http.Request, verdicts map[int]answer) (rig.Reply, answer) {
	ctx, cancel := context.WithTimeout(c.T.Context(), giveUpAfter)
	defer cancel()
	reply := do(request.WithContext(ctx))
	if verdict, given := verdicts[reply.Status]; given {
		return reply, verdict
	}
	if reply.Status != 0 && reply.Status != http.StatusServiceUnavailable {
		c.T.Errorf("unexpectedly, %s", reply)
	}
	c.unanswered.Add(1)
	time.Sleep(25 * time.Millisecond)
	return reply, unknown
}

func (c *cluster) post(node int, route string, verdicts map[int]answer, pairs ...string) (rig.Reply, answer) {
	return c.send(c.Do, c.Request(http.MethodPost, c.urlOf(node)+route, rig.Form(pairs...).Encode(),
		"Authorization", c.shop.Basic(), "Content-Type", "application/x-www-form-urlencoded"), verdicts)
}

// authorize returns nil if no code came.
func (c *cluster) authorize(node int) *grant {
	request := c.Request(http.MethodGet, c.urlOf(node)+"/o/authorization?"+rig.AuthorizationQuery(c.shop.App), "")
	reply, answer := c.send(c.browser.Do, request, map[int]answer{http.StatusFound: yes, http.StatusSeeOther: yes})
	if answer != yes {
		return nil
	}
	query := reply.Location().Query()
	if query.Get("code") == "" {
		if query.Get("error") != "temporarily_unavailable" {
			c.T.Errorf("unexpectedly, %s", reply)
		}
		return nil
	}
	g := &grant{code: query.Get("code")}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.grants = append(c.grants, g)
	return g
}

// spend trades the code, or the refresh token of a generation.
func (c *cluster) spend(node int, g *grant, tokens rig.Tokens, generation int) answer {
	form := []string{"grant_type", "refresh_token", "refresh_token", tokens.Refresh}
	if generation == 0 {
		form = []string{"grant_type", "authorization_code", "code", g.code, "redirect_uri", rig.Callback, "code_verifier", rig.Verifier}
	}
	began := instant()
	reply, answer := c.post(node, "/o/token", map[int]answer{http.StatusOK: yes, http.StatusBadRequest: no}, form...)
	g.add(call{spend, generation, answer}, began, instant())
	if answer == yes {
		g.mu.Lock()
		defer g.mu.Unlock()
		g.tokens = append(g.tokens, reply.Tokens())
	}
	return answer
}

// act does something to a grant with its newest tokens. While there are none it can only spend.
func (c *cluster) act(node int, g *grant, action verb) answer {
	tokens, generation := g.newest()
	if action == spend || generation == 0 {
		return c.spend(node, g, tokens, generation)
	}
	began, route := instant(), map[verb]string{revoke: "/o/revoke", check: "/o/introspect"}[action]
	reply, answer := c.post(node, route, map[int]answer{http.StatusOK: yes}, "token", tokens.Access)
	if reply.Field("active") == "false" {
		answer = no
	}
	g.add(call{verb: action, answer: answer}, began, instant())
	return answer
}

// work takes grants through short lives, at times with a call on each node at once.
func (c *cluster) work(ctx context.Context, luck *rand.Rand) {
	actions := []verb{spend, spend, spend, check, check, check, revoke}
	for ctx.Err() == nil {
		g := c.authorize(luck.IntN(2))
		for step := luck.IntN(8); g != nil && step > 0; step-- {
			node, both := luck.IntN(2), [2]verb{actions[luck.IntN(len(actions))], actions[luck.IntN(len(actions))]}
			rig.AtOnce(1+luck.IntN(4)/3, func(i int) answer { return c.act((node+i)%2, g, both[i]) })
			time.Sleep(10 * time.Millisecond)
		}
	}
}

// serves reports whether a node takes a grant from its code to its revocation.
func (c *cluster) serves(node int) bool {
	g := c.authorize(node)
	return g != nil && c.act(node, g, spend) == yes && c.act(node, g, revoke) == yes && c.act(node, g, check) == no
}
