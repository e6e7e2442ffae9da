package budget

import (
	"context"
	"errors"
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
)

const limit = 60_000

type scene struct {
	*Ledger
	t       *testing.T
	user    domain.Actor
	reports int
}

// inScene runs on a clock that moves only while everyone sleeps.
func inScene(t *testing.T, test func(*scene)) {
	synctest.Test(t, func(t *testing.T) {
		s := &scene{t: t, user: domain.Actor{Kind: domain.ByUser, ID: uuid.New()}}
		s.Ledger = NewLedger(domain.BudgetPolicy{User: limit, Address: limit}, time.Now, func(context.Context, domain.Budget) { s.reports++ })
		test(s)
	})
}

func (s *scene) request(ip string, by domain.Actor) context.Context {
	ctx := With(s.t.Context(), s.NewMeter(ip))
	PayAs(ctx, by)
	return ctx
}

func refusalOf(ctx context.Context, size int, purpose domain.Purpose) *Exceeded {
	_, err := Spend(ctx, size, purpose)
	exceeded, _ := errors.AsType[*Exceeded](err)
	return exceeded
}

// spend uses up bytes that must be allowed.
func (s *scene) spend(ip string, by domain.Actor, size int) {
	if refused := refusalOf(s.request(ip, by), size, domain.Ordinary); refused != nil {
		s.t.Fatal(refused)
	}
}

func TestAFloodGetsItsBudgetEachHourAndIsReportedOnce(t *testing.T) {
	inScene(t, func(s *scene) {
		const hours, size = 5, 700
		stored := 0
		for range hours * 3600 {
			if refusalOf(s.request("192.0.2.1", s.user), size, domain.Ordinary) == nil {
				stored += size
			}
			time.Sleep(time.Second)
		}
		if want := (1 + hours) * limit; stored > want+size || stored < want*98/100 || s.reports != hours {
			s.t.Errorf("%d bytes were stored, with %d reports", stored, s.reports)
		}
	})
}

func TestRetryAfterIsExact(t *testing.T) {
	inScene(t, func(s *scene) {
		spend := func(size int) *Exceeded { return refusalOf(s.request("192.0.2.1", s.user), size, domain.Ordinary) }
		s.spend("192.0.2.1", s.user, 2*limit)
		time.Sleep(spend(1).RetryAfter - time.Second)
		early := spend(1)
		time.Sleep(2 * time.Second)
		if early == nil || spend(1) != nil {
			s.t.Error("the budget did not reopen when it said")
		}
	})
}

func TestOnlyARequestsFirstWriteIsRefusedAndALostRaceIsFree(t *testing.T) {
	inScene(t, func(s *scene) {
		ctx := s.request("192.0.2.1", s.user)
		undo, _ := Spend(ctx, 2*limit, domain.Ordinary)
		undo()
		if refusalOf(ctx, limit, domain.Ordinary) != nil || refusalOf(ctx, 1, domain.Ordinary) != nil {
			s.t.Error("a command was stopped")
		}
		if Admit(s.request("192.0.2.1", s.user)) == nil {
			s.t.Error("the next was admitted")
		}
	})
}

func TestSigningInWithoutEndSlowsDownAndIsNotRefused(t *testing.T) {
	inScene(t, func(s *scene) {
		const size = 600
		s.spend("192.0.2.1", s.user, 100*limit)
		began := time.Now()
		for range 2 * domain.ReserveBytes / size {
			if refused := refusalOf(s.request("192.0.2.1", s.user), size, domain.SigningIn); refused != nil {
				s.t.Fatal(refused)
			}
		}
		if took := time.Since(began); took < 59*time.Minute {
			s.t.Errorf("two reserves were spent in %s", took)
		}
		began = time.Now()
		if refusalOf(s.request("192.0.2.2", s.user), size, domain.SigningIn) != nil ||
			refusalOf(s.request("192.0.2.1", s.user), size, domain.TakingAway) != nil || time.Since(began) > 0 {
			s.t.Error("another network, or another purpose, was held up")
		}
	})
}

func TestManyAddressesMakeNoUsersSpendingForgotten(t *testing.T) {
	inScene(t, func(s *scene) {
		s.spend("192.0.2.1", s.user, limit)
		for n := range 2 * bucketsPerKind {
			s.spend(fmt.Sprintf("2001:%x:%x::1", n>>16, n&0xffff), domain.Anonymous, 1)
		}
		if kept := s.buckets[domain.AddressBudget].Len(); kept != bucketsPerKind || Admit(s.request("192.0.2.1", s.user)) == nil {
			s.t.Errorf("%d addresses are kept, or the user was forgotten", kept)
		}
	})
}
