package commands

import (
	"context"
	"crypto/rand"
	"errors"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/keys"
)

const halfwayLifetime = 15 * time.Minute

var errSignInExpired = domain.Refuse(domain.Gone, "this sign-in has expired, is finished, or was begun in another browser")

// Claimant is someone about to prove or add a second factor. They have a live
// session, or else a draft of one that the log knows nothing of.
type Claimant struct {
	login Login
	draft bool
	// note is the scratch row that holds the draft, if it was saved.
	note string
}

// AsClaimant lets a session step up, or add a factor.
func (l Login) AsClaimant() Claimant { return Claimant{login: l} }

// User is who the claimant has so far shown themselves to be.
func (c Claimant) User() domain.User { return c.login.User }

// Proved reports whether the claimant's session has a second factor already.
func (c Claimant) Proved() bool { return c.login.Session.SecondFactor != "" }

// Halfway is the error of a sign-in whose first factor is right. A caller that
// does not know it sees only the refusal inside.
type Halfway struct {
	Claimant
	error
}

func (h *Halfway) Unwrap() error { return h.error }

// startSession ends a sign-in with one factor of ours. The user must be the very snapshot that was checked.
func (s *Service) startSession(ctx context.Context, user domain.User, method domain.SignInMethod) (Login, error) {
	return s.openSession(ctx, user, method, domain.ProviderSession{}, "")
}

func (s *Service) openSession(ctx context.Context, user domain.User, method domain.SignInMethod, from domain.ProviderSession, proved domain.Factor) (Login, error) {
	site, err := s.core.Site(ctx)
	if err != nil {
		return Login{}, err
	}
	login, id, now := Login{Standing: domain.Standing{Server: site.Server, User: user}, Role: site.Roles.Of(user.ID)}, newStreamID(), s.now()
	lacking, lifetime := s.policy.SecondFactor.Admit(user, login.Role, proved), s.policy.Lifetimes.Session
	if lacking != nil {
		lifetime = halfwayLifetime
	}
	events, err := user.SignIn(site.Server, id, method, from, now.Add(lifetime))
	if err != nil {
		return Login{}, err
	}
	if login.Session = login.Session.Evolve(events[0], now); lacking != nil {
		return Login{}, &Halfway{Claimant{login: login, draft: true}, lacking}
	}
	events = append(events, login.Session.Strengthen(proved)...)
	login.Session, err = execute(ctx, s, change[domain.Session]{stream: domain.SessionStream(id), actor: userActor(user.ID), person: user.ID, current: true,
		decide: timeless(func(domain.Session) ([]domain.Event, error) { return events, nil })})
	return login, err
}

func (s *Service) halfwayKey(browser, handle string) string {
	return "halfway:" + s.ring.HashName("halfway", s.ring.HashName("browser", browser)+handle)
}

// SaveSignIn keeps a sign-in behind a handle that works only in this browser.
func (s *Service) SaveSignIn(ctx context.Context, h *Halfway, browser string) (handle string, err error) {
	handle = rand.Text()
	return handle, s.scratch.Put(ctx, s.halfwayKey(browser, handle), h.login.Session, halfwayLifetime)
}

// ResumeSignIn returns a saved sign-in. Whatever would have ended a session ends it too.
func (s *Service) ResumeSignIn(ctx context.Context, browser, handle string) (Claimant, error) {
	c := Claimant{draft: true, note: s.halfwayKey(browser, handle)}
	if _, err := s.scratch.Get(ctx, c.note, &c.login.Session); err != nil {
		return Claimant{}, err
	}
	site, err := s.core.Site(ctx)
	if err == nil {
		c.login.User, err = s.core.User(ctx, c.login.Session.UserID)
	}
	if c.login.Server = site.Server; err == nil && !c.login.SessionLive(s.now()) {
		err = errSignInExpired
	}
	return c, err
}

// finishSignIn gives the claimant a session that has the factor. user is the state after the proof.
func (s *Service) finishSignIn(ctx context.Context, c Claimant, user domain.User, proved domain.Factor) (login Login, err error) {
	if !c.draft {
		login = c.login
		login.Session, err = execute(ctx, s, change[domain.Session]{stream: domain.SessionStream(login.Session.SessionID), actor: login.Actor(), person: user.ID,
			decide: timeless(func(session domain.Session) ([]domain.Event, error) { return session.Strengthen(proved), nil })})
		return login, err
	}
	// The user has just proved a factor, so the session is new whatever a provider said.
	if login, err = s.openSession(ctx, user, c.login.Session.Method, domain.ProviderSession{}, proved); err == nil && c.note != "" {
		_, err = s.scratch.Take(ctx, c.note, &domain.Session{})
	}
	return login, err
}

// SignInWithCode is SignIn for a caller who sends both factors at once. code may be empty.
func (s *Service) SignInWithCode(ctx context.Context, email, password, code string) (Login, error) {
	login, err := s.SignIn(ctx, email, password)
	if halfway, ok := errors.AsType[*Halfway](err); ok && code != "" && halfway.User().Factors.Any() {
		return s.ProveCode(ctx, halfway.Claimant, code)
	}
	return login, err
}

// ProveCode spends a code from an authenticator app, or a recovery code.
func (s *Service) ProveCode(ctx context.Context, c Claimant, typed string) (Login, error) {
	match, err := s.matchCode(ctx, c.User(), typed)
	if err != nil {
		return Login{}, err
	}
	counters, err := s.countCodeAttempt(ctx, c.User().ID)
	if err != nil {
		return Login{}, err
	}
	user, err := s.changeOwnAccount(ctx, c.login, timeless(func(u domain.User) ([]domain.Event, error) { return u.Factors.SpendCode(match) }))
	if errors.Is(err, domain.ErrCodeWrong) {
		return Login{}, s.factorFailed(ctx, user, match.Factor, err)
	}
	for _, key := range counters {
		if err == nil {
			err = s.scratch.Reset(ctx, key)
		}
	}
	if err != nil {
		return Login{}, err
	}
	return s.finishSignIn(ctx, c, user, match.Factor)
}

func (s *Service) matchCode(ctx context.Context, user domain.User, typed string) (domain.CodeMatch, error) {
	code, kind := keys.TidyCode(typed)
	if code == "" {
		return domain.CodeMatch{}, domain.FieldErrors{"code": "is required"}
	}
	match := domain.CodeMatch{Factor: kind, Secret: user.Factors.TOTP}
	if kind == domain.FactorRecovery {
		match.Secret = user.Factors.Recovery
	}
	secret, err := s.decryptCredential(ctx, user.ID, match.Secret)
	switch {
	case secret == "":
	case kind == domain.FactorRecovery:
		match.Number = keys.RecoveryCodeNumber(secret, code)
	default:
		match.Number = keys.TOTPStep(secret, code, s.now())
	}
	return match, err
}

// countCodeAttempt counts before the verdict, so that guesses sent at once gain
// nothing. Only someone past the first factor can use up an account's attempts.
func (s *Service) countCodeAttempt(ctx context.Context, user uuid.UUID) (counters []string, err error) {
	for _, limit := range []struct {
		name     string
		window   time.Duration
		attempts int
	}{{"code-window", domain.ThrottleWindow, domain.CodeAttemptsPerWindow}, {"code-day", 24 * time.Hour, domain.CodeAttemptsPerDay}} {
		key := s.counterKey(limit.name, user.String())
		counts, err := s.scratch.Add(ctx, limit.window, key)
		if err != nil {
			return nil, err
		}
		if counts[key].N > limit.attempts {
			return nil, &Throttled{What: "wrong codes", RetryAfter: counts[key].Resets.Sub(s.now())}
		}
		counters = append(counters, key)
	}
	return counters, nil
}

// factorFailed records a refusal and returns it.
func (s *Service) factorFailed(ctx context.Context, user domain.User, factor domain.Factor, refusal error) error {
	if err := s.recordFailure(context.WithoutCancel(ctx), user, domain.SecondFactorFailed{UserID: user.ID, Factor: factor}); err != nil {
		return err
	}
	return refusal
}

// withoutWeakSession takes a session that the operator's requirement does not accept for one that has ended.
func (s *Service) withoutWeakSession(ctx context.Context, standing domain.Standing) (domain.Standing, error) {
	if !standing.User.Exists() || s.policy.SecondFactor.Accepts(standing.Session, domain.Admin) { // Then the role makes no difference.
		return standing, nil
	}
	site, err := s.core.Site(ctx)
	if !s.policy.SecondFactor.Accepts(standing.Session, site.Roles.Of(standing.User.ID)) {
		standing.Session.Closed = true
	}
	return standing, err
}
