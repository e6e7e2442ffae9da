package dispatcher

import (
	"context"
	"sync"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/projections/core"
)

// appReads lets the lanes of one endpoint share a query. It is no cache: an
// answer is shared only with those who asked before its query began.
type appReads [64]struct {
	sync.Mutex
	app     domain.App
	begunAt time.Time
}

func (r *appReads) read(ctx context.Context, core *core.Model, id uuid.UUID) (domain.App, error) {
	askedAt, slot := time.Now(), &r[int(id[len(id)-1])%len(r)]
	slot.Lock()
	defer slot.Unlock()
	if slot.app.ID == id && slot.begunAt.After(askedAt) {
		return slot.app, nil
	}
	begunAt := time.Now()
	app, err := core.App(ctx, id)
	if err == nil {
		slot.app, slot.begunAt = app, begunAt
	}
	return app, err
}
