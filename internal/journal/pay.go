package journal

import (
	"context"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/budget"
	"github.com/grantlog/grantlog/internal/eventlog"
)

// pay charges a write to the request's budget, which is the actor's unless the command has named another.
func pay(ctx context.Context, w Write, encoded []eventlog.Event) (undo func(), err error) {
	size, purpose := 0, domain.Ordinary
	for _, event := range encoded {
		size += budget.RowBytes + len(w.Stream) + len(event.Type) + len(event.Data) + len(event.Metadata)
	}
	if len(w.Events) > 0 {
		purpose = domain.PurposeOf(w.Events[0])
	}
	budget.PayAs(ctx, w.Actor)
	return budget.Spend(ctx, size, purpose)
}
