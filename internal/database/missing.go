package database

import (
	"errors"

	"github.com/jackc/pgx/v5/pgconn"
)

// Missing reports whether a statement failed for want of its table or schema.
func Missing(err error) bool {
	const undefinedTable, invalidSchemaName = "42P01", "3F000"
	var failure *pgconn.PgError
	return errors.As(err, &failure) && (failure.Code == undefinedTable || failure.Code == invalidSchemaName)
}
