package trouble

import (
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/grantlog/grantlog/internal/database"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/keys"
)

var bySQLState = map[string]*Cause{
	"25006": PostgresReadOnly,
	"53100": PostgresDiskFull,
	"53200": PostgresMemory,
	"53300": PostgresConnections,
	"28000": PostgresDenies, "28P01": PostgresDenies, "42501": PostgresDenies,
	"57P01": PostgresDown, "57P02": PostgresDown, "57P03": PostgresDown,
}

// RefusalOfPostgres returns the cause of an error, if Postgres itself has named one.
func RefusalOfPostgres(err error) *Cause {
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		return bySQLState[refusal.Code]
	}
	return nil
}

// Of returns the cause of an error, or nil if it is no trouble that has a name.
func Of(err error) *Cause {
	if cause, named := errors.AsType[*Cause](err); named {
		return cause
	}
	if cause := RefusalOfPostgres(err); cause != nil {
		return cause
	}
	switch _, connecting := errors.AsType[*pgconn.ConnectError](err); {
	case errors.Is(err, journal.ErrWritesStopped):
		return WritesStopped
	case errors.Is(err, keys.ErrBusy):
		return PasswordsBusy
	case connecting && database.Unavailable(err):
		return PostgresDown
	case database.Unavailable(err): // Also any time-out, or a connection that broke.
		return StoreSlow
	case errors.Is(err, eventlog.ErrUnavailable):
		return LogDown
	}
	return nil
}

// Or gives an error a cause, for a caller who knows what failed, unless it already has more than a symptom.
func Or(err error, cause *Cause) error {
	if own := Of(err); err == nil || own != nil && own.Kind != Symptom {
		return err
	}
	return fmt.Errorf("%w: %w", cause, err)
}
