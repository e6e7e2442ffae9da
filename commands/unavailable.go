package commands

import (
	"context"
	"errors"

	"github.com/grantlog/grantlog/internal/database"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/keys"
	"github.com/grantlog/grantlog/projections"
)

// ErrNotVisible means an event stands, but the read models do not show it yet.
var ErrNotVisible = errors.New("the change is stored, but not yet in effect everywhere")

// Unavailable reports whether an error is an outage or overload, which the
// same request may get past later. It is never a verdict on a token.
func Unavailable(err error) bool {
	for _, passing := range []error{
		ErrNotVisible, projections.ErrStale, eventlog.ErrUnavailable, eventlog.ErrConflict, keys.ErrBusy,
		context.DeadlineExceeded, context.Canceled,
		journal.ErrPersonErased, // The command lost a race with an erasure, which a repeat will see.
	} {
		if errors.Is(err, passing) {
			return true
		}
	}
	return database.Unavailable(err)
}
