package failures

import (
	"context"

	"github.com/grantlog/grantlog/domain"
)

// NoteBudget records that a write budget is used up. It is best effort, and a log of format 1 takes no such event.
func (r *Recorder) NoteBudget(ctx context.Context, usedUp domain.Budget) {
	_ = r.Record(context.WithoutCancel(ctx), usedUp.UserID, domain.BudgetExceeded(usedUp))
}
