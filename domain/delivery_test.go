package domain_test

import (
	"errors"
	"reflect"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
)

var (
	deliveryStart = time.Date(2030, time.March, 1, 9, 0, 0, 0, time.UTC)
	deliveryApp   = uuid.MustParse("00000000-0000-4000-8000-00000000000a")
	deliveryUser  = uuid.MustParse("00000000-0000-4000-8000-00000000000b")

	deliveryAccepted = domain.Answer{Attempt: domain.Attempt{StatusCode: 200}}
	deliveryRejected = domain.Answer{Attempt: domain.Attempt{StatusCode: 500, Fault: domain.FaultRejected}}
)

// deliveryScene is an endpoint and a clock, with which attempts are decided and folded in.
type deliveryScene struct {
	domain.Endpoint
	now    time.Time
	jitter float64
}

func deliveryGivenAnEndpoint() *deliveryScene {
	registered := domain.AppRegistered{AppID: deliveryApp, Settings: domain.AppSettings{WebhookURL: "https://shop.test/hook"}}
	return &deliveryScene{Endpoint: domain.Endpoint{}.Evolve(registered, deliveryStart), now: deliveryStart}
}

func (s *deliveryScene) fresh() *domain.Delivery {
	d, _ := domain.Cause{Event: domain.ConsentDenied{UserID: deliveryUser, AppID: deliveryApp}, ID: uuid.New(), At: s.now}.Delivery()
	return &d
}

func (s *deliveryScene) when(d *domain.Delivery, answer domain.Answer) []domain.Event {
	events := d.Record(answer, s.Endpoint, s.jitter, s.now)
	s.fold(d, events...)
	return events
}

func (s *deliveryScene) fold(d *domain.Delivery, events ...domain.Event) {
	for _, event := range events {
		s.Endpoint = s.Evolve(event, s.now)
		if attempted, ok := event.(domain.DeliveryAttempted); ok {
			s.Endpoint = s.After(*d, attempted, s.now)
		}
		*d = d.Evolve(event, s.now)
	}
}

func deliveryThen(t *testing.T, what string, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s = %+v, want %+v", what, got, want)
	}
}

func TestDeliveryRetrySchedule(t *testing.T) {
	for _, jitter := range []float64{0, 0.5, 1} {
		s := deliveryGivenAnEndpoint()
		s.jitter = jitter
		d, attempts := s.fresh(), 1
		for s.when(d, deliveryRejected); d.Status == domain.DeliveryPending; s.when(d, deliveryRejected) {
			wait, failingFor := d.DueAt.Sub(s.now), s.now.Sub(deliveryStart)
			if wait < 500*time.Millisecond || wait > 4*time.Hour || failingFor < time.Minute && wait > 10*time.Second || s.Paused {
				t.Fatalf("after %v it waits %v; paused = %t", failingFor, wait, s.Paused)
			}
			s.now = d.DueAt
			attempts++
		}
		if lasted := s.now.Sub(deliveryStart); lasted < 72*time.Hour || lasted > 76*time.Hour || attempts > 100 || !s.Paused {
			t.Errorf("jitter %v: gave up after %v and %d attempts; paused = %t", jitter, lasted, attempts, s.Paused)
		}
	}
}

func TestDeliveryRecord(t *testing.T) {
	for name, c := range map[string]struct {
		jitter       float64
		retryAfter   time.Duration
		retry, quiet time.Duration
	}{
		"a failure is retried after a second":  {retry: time.Second},
		"jitter takes off up to half":          {jitter: 1, retry: time.Second / 2},
		"Retry-After is not jittered":          {jitter: 1, retryAfter: time.Minute, retry: time.Minute, quiet: time.Minute},
		"Retry-After is cut off at four hours": {retryAfter: 1000 * time.Hour, retry: 4 * time.Hour, quiet: 4 * time.Hour},
	} {
		t.Run(name, func(t *testing.T) {
			s, answer := deliveryGivenAnEndpoint(), deliveryRejected
			s.jitter, answer.RetryAfter = c.jitter, c.retryAfter
			d := s.fresh()
			want := domain.DeliveryAttempted{Topic: d.Topic, Attempt: answer.Attempt, RetryAt: s.now.Add(c.retry)}
			if c.quiet > 0 {
				want.QuietUntil = s.now.Add(c.quiet)
			}
			deliveryThen(t, "events", s.when(d, answer), []domain.Event{want})
			deliveryThen(t, "the endpoint's opening", s.OpensAt(), want.QuietUntil)
		})
	}
	t.Run("a success ends the delivery and the endpoint's failures", func(t *testing.T) {
		s := deliveryGivenAnEndpoint()
		d := s.fresh()
		s.when(d, deliveryRejected)
		s.when(d, deliveryAccepted)
		deliveryThen(t, "status", d.Status, domain.DeliveryDelivered)
		deliveryThen(t, "health", s.Health, domain.Health{})
	})
	t.Run("a refused recipient fails the mail but not the relay", func(t *testing.T) {
		s, answer := &deliveryScene{now: deliveryStart}, deliveryRejected
		answer.Undeliverable = true
		d, _ := domain.Cause{Event: domain.PasswordChanged{}, Stream: domain.UserStream(deliveryUser)}.Delivery()
		s.when(&d, answer)
		deliveryThen(t, "status", d.Status, domain.DeliveryFailed)
		deliveryThen(t, "failing", s.Failing(), false)
	})
	t.Run("only the latest hundred attempts are kept", func(t *testing.T) {
		s := deliveryGivenAnEndpoint()
		d := s.fresh()
		for range 120 {
			s.when(d, deliveryRejected)
		}
		s.when(d, deliveryAccepted)
		deliveryThen(t, "the last of them", d.Attempts[99:], []domain.Attempt{deliveryAccepted.Attempt})
	})
}

func TestDeliveryRacingAttempts(t *testing.T) {
	t.Run("a late failure does not undo a success", func(t *testing.T) {
		s := deliveryGivenAnEndpoint()
		d := s.fresh()
		late := d.Record(deliveryRejected, s.Endpoint, 0, s.now)
		s.when(d, deliveryAccepted)
		s.fold(d, late...)
		deliveryThen(t, "status", d.Status, domain.DeliveryDelivered)
		deliveryThen(t, "failing", s.Failing(), false)
	})
	t.Run("an attempt under way does not answer a request to redeliver", func(t *testing.T) {
		s := deliveryGivenAnEndpoint()
		d := s.fresh()
		late := d.Record(deliveryAccepted, s.Endpoint, 0, s.now)
		s.fold(d, domain.RedeliveryRequested{}, late[0])
		deliveryThen(t, "status", d.Status, domain.DeliveryPending)
		s.when(d, deliveryAccepted)
		deliveryThen(t, "status", d.Status, domain.DeliveryDelivered)
	})
	t.Run("a pause is void if a success got in first", func(t *testing.T) {
		s := deliveryGivenAnEndpoint()
		d := s.fresh()
		s.when(d, deliveryRejected)
		s.now = s.now.Add(domain.RetryPeriod)
		late := d.Record(deliveryRejected, s.Endpoint, 0, s.now)
		deliveryThen(t, "the pause", late[1:], []domain.Event{domain.EndpointPaused{AppID: deliveryApp, FailingSince: deliveryStart}})
		s.when(s.fresh(), deliveryAccepted)
		s.fold(d, late...)
		deliveryThen(t, "paused", s.Paused, false)
	})
}

func TestDeliveryEndpoint(t *testing.T) {
	givenDown := func() *deliveryScene {
		s := deliveryGivenAnEndpoint()
		for range 10 {
			s.when(s.fresh(), deliveryRejected)
		}
		return s
	}
	givenPaused := func() *deliveryScene {
		s := givenDown()
		s.now = s.now.Add(domain.RetryPeriod)
		s.when(s.fresh(), deliveryRejected)
		return s
	}
	t.Run("one delivery that keeps failing is not an endpoint that is down", func(t *testing.T) {
		s := deliveryGivenAnEndpoint()
		d := s.fresh()
		for minute := range 20 {
			s.when(d, deliveryRejected)
			deliveryThen(t, "may be overtaken", d.MayBeOvertaken(), minute >= 5)
			s.now = s.now.Add(time.Minute)
		}
		deliveryThen(t, "parallel", s.Parallel(), 32)
		deliveryThen(t, "opening", s.OpensAt(), time.Time{})
	})
	t.Run("after ten different failures it is probed, ever more slowly while out of reach", func(t *testing.T) {
		s := givenDown()
		deliveryThen(t, "parallel", s.Parallel(), 1)
		for _, probe := range []struct{ at, gap time.Duration }{{0, time.Second}, {time.Minute, 7500 * time.Millisecond}, {time.Hour, 5 * time.Minute}} {
			s.now = deliveryStart.Add(probe.at)
			s.when(s.fresh(), domain.Answer{Attempt: domain.Attempt{Fault: domain.FaultConnection}})
			deliveryThen(t, "the gap", s.OpensAt().Sub(s.now), probe.gap)
		}
	})
	t.Run("one failure long ago and one now do not pause it", func(t *testing.T) {
		s := deliveryGivenAnEndpoint()
		s.when(s.fresh(), deliveryRejected)
		s.now = s.now.Add(30 * 24 * time.Hour)
		s.when(s.fresh(), deliveryRejected)
		deliveryThen(t, "paused", s.Paused, false)
	})
	t.Run("while paused it admits deliveries as failed", func(t *testing.T) {
		s := givenPaused()
		d, admitted := s.Admit(*s.fresh())
		deliveryThen(t, "admitted", admitted, true)
		deliveryThen(t, "status", d.Status, domain.DeliveryFailed)
	})
	t.Run("a requeue or a new URL ends a pause, and another change does not", func(t *testing.T) {
		moveTo := func(url string) domain.Event {
			return domain.AppChanged{Settings: domain.AppSettings{Name: "Renamed", WebhookURL: url}}
		}
		s := givenPaused()
		deliveryThen(t, "after a requeue", s.Evolve(domain.FailedWebhooksRequeued{}, s.now).Health, domain.Health{})
		deliveryThen(t, "after a move", s.Evolve(moveTo("https://shop.test/new"), s.now).Health, domain.Health{})
		deliveryThen(t, "paused after a renaming", s.Evolve(moveTo("https://shop.test/hook"), s.now).Paused, true)
	})
	t.Run("the mail relay is never paused", func(t *testing.T) {
		s := givenDown()
		s.ID, s.now = domain.MailRelay, s.now.Add(2*domain.RetryPeriod)
		s.when(s.fresh(), deliveryRejected)
		deliveryThen(t, "paused", s.Paused, false)
	})
}

func TestDeliveryIdentity(t *testing.T) {
	caused := func(event domain.Event) domain.Delivery {
		d, _ := domain.Cause{Event: event, ID: uuid.MustParse("00000000-0000-4000-8000-00000000000c")}.Delivery()
		return d
	}
	authorized := caused(domain.CodeIssued{Parties: domain.Parties{UserID: deliveryUser, AppID: deliveryApp}})
	// Were this to change, an upgrade would send every webhook in the log again.
	deliveryThen(t, "id", authorized.ID.String(), "b088731c-42eb-5531-b704-880970b84634")
	deliveryThen(t, "the lane of a revocation", caused(domain.ConsentRevoked{UserID: deliveryUser, AppID: deliveryApp}).Lane(), authorized.Lane())
	if caused(domain.ConsentRevoked{UserID: uuid.New(), AppID: deliveryApp}).Lane() == authorized.Lane() {
		t.Error("two users share a lane")
	}
	deliveryThen(t, "what a consent causes", caused(domain.ConsentGranted{}), domain.Delivery{})
	deliveryThen(t, "the sequence when the clock goes back", domain.NextSequence(deliveryStart.UnixMilli(), deliveryStart.Add(-time.Hour)), deliveryStart.UnixMilli()+1)
}

func TestDeliveryRecipient(t *testing.T) {
	before := domain.User{Status: domain.StatusActive, Email: "old@example.test"}
	current := before.Evolve(domain.EmailChanged{Email: "new@example.test"}, deliveryStart).
		Evolve(domain.LinkRequested{Purpose: domain.ChangeEmail, Number: 2, To: "next@example.test", ExpiresAt: deliveryStart.Add(time.Hour)}, deliveryStart)
	for name, c := range map[string]struct {
		kind    domain.DeliveryKind
		link    int64
		user    domain.User
		late    time.Duration
		to      domain.Personal
		dropped domain.DropReason
	}{
		"a link goes where it was asked to":      {kind: domain.MailLink, link: 2, user: current, to: "next@example.test"},
		"a replaced link is dropped":             {kind: domain.MailLink, link: 1, user: current, dropped: domain.DropLinkDead},
		"an expired link is dropped":             {kind: domain.MailLink, link: 2, user: current, late: time.Hour, dropped: domain.DropLinkDead},
		"a notice goes to the address before it": {kind: domain.MailPasswordChanged, user: current, to: "old@example.test"},
		"an old notice is dropped":               {kind: domain.MailEmailChanged, user: current, late: domain.RetryPeriod, dropped: domain.DropOutdated},
		"an owner is told at their address now":  {kind: domain.MailEndpointPaused, user: current, to: "new@example.test"},
		"an erased user gets nothing":            {kind: domain.MailEmailChanged, user: current.Evolve(domain.UserErased{}, deliveryStart), dropped: domain.DropUserErased},
	} {
		d := domain.Delivery{Topic: domain.Topic{Kind: c.kind}, CreatedAt: deliveryStart, Content: domain.Content{Link: c.link}}
		if to, dropped := d.Recipient(domain.Server{}, before, c.user, deliveryStart.Add(c.late)); to != c.to || dropped != c.dropped {
			t.Errorf("%s: got %q and %q", name, to, dropped)
		}
	}
}

func TestAnUnverifiedSignUpGetsNoNotices(t *testing.T) {
	planted := domain.User{Status: domain.StatusActive, Email: "victim@example.test", SelfService: true}
	notice := domain.Delivery{Topic: domain.Topic{Kind: domain.MailPasswordChanged}, CreatedAt: deliveryStart}
	for format, want := range map[int]domain.DropReason{domain.Format1: "", domain.Format2: domain.DropUnverified} {
		if _, dropped := notice.Recipient(domain.Server{Format: format}, planted, planted, deliveryStart); dropped != want {
			t.Errorf("on format %d the reason to drop it is %q, want %q", format, dropped, want)
		}
	}
}

func TestDeliveryRequests(t *testing.T) {
	app := domain.App{ID: deliveryApp, OwnerID: deliveryUser, Status: domain.Approved, AppSettings: domain.AppSettings{WebhookURL: "https://shop.test/hook"}}
	owner, d := domain.Actor{Kind: domain.ByUser, ID: deliveryUser}, *deliveryGivenAnEndpoint().fresh()
	allowed := func(app domain.App, by domain.Actor) []bool {
		test, _ := app.RequestTestWebhook(by)
		one, _ := app.RequestRedelivery(by, d, deliveryStart)
		all, _ := app.RequeueFailedWebhooks(by, deliveryStart)
		return []bool{len(test) == 1, len(one) == 1, len(all) == 1}
	}
	yes, no := []bool{true, true, true}, []bool{false, false, false}
	deliveryThen(t, "the owner", allowed(app, owner), yes)
	deliveryThen(t, "an admin", allowed(app, domain.Actor{Kind: domain.ByUser, ID: uuid.New(), Role: domain.Admin}), yes)
	deliveryThen(t, "an auditor", allowed(app, domain.Actor{Kind: domain.ByUser, ID: uuid.New(), Role: domain.Auditor}), no)
	deliveryThen(t, "a stranger", allowed(app, domain.Actor{Kind: domain.ByUser, ID: uuid.New()}), no)
	deliveryThen(t, "without a URL", allowed(app.Evolve(domain.AppChanged{}, deliveryStart), owner), no)

	if _, err := app.RequestRedelivery(owner, d, deliveryStart.Add(domain.DeliveryRetention+time.Second)); !errors.Is(err, domain.ErrDeliveryUnknown) {
		t.Errorf("redelivering an old one: %v", err)
	}
	d.Kind = domain.MailEndpointPaused
	if _, err := app.RequestRedelivery(owner, d, deliveryStart); !errors.Is(err, domain.ErrDeliveryUnknown) {
		t.Errorf("redelivering a mail: %v", err)
	}
}
