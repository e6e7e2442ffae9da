package database

import (
	"context"
	"errors"
	"io"
	"net"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/puddle/v2"
)

// Unavailable reports whether err means that Postgres cannot serve for now, so
// that the same call may succeed later. A write's outcome is then unknown.
// A wrong password, a bad statement and a cancelled context are not outages.
func Unavailable(err error) bool {
	if err == nil || errors.Is(err, context.Canceled) {
		return false
	}
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		return transient(refusal.Code)
	}
	if _, ok := errors.AsType[*pgconn.ConnectError](err); ok {
		return true
	}
	if _, ok := errors.AsType[*net.OpError](err); ok {
		return true
	}
	return pgconn.Timeout(err) ||
		errors.Is(err, context.DeadlineExceeded) ||
		errors.Is(err, io.EOF) ||
		errors.Is(err, io.ErrUnexpectedEOF) ||
		errors.Is(err, pgconn.ErrConnClosed) ||
		errors.Is(err, puddle.ErrClosedPool)
}

func transient(sqlState string) bool {
	const (
		connectionException   = "08"
		insufficientResources = "53" // Too many connections, disk full, out of memory.
		operatorIntervention  = "57" // Shutdown, start-up, statement timeout.
		readOnlyTransaction   = "25006"
		idleTransactionEnded  = "25P03"
		transactionTimeout    = "25P04"
		lockTimeout           = "55P03"
		deadlock              = "40P01" // With an operator who drops a read model.
	)
	switch sqlState {
	case readOnlyTransaction, idleTransactionEnded, transactionTimeout, lockTimeout, deadlock:
		return true
	}
	return strings.HasPrefix(sqlState, connectionException) ||
		strings.HasPrefix(sqlState, insufficientResources) ||
		strings.HasPrefix(sqlState, operatorIntervention)
}
