package trouble

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/keys"
)

func TestAnErrorIsNamedByItsDeepestCause(t *testing.T) {
	inTheLog := func(state string) error {
		return fmt.Errorf("%w: %w", eventlog.ErrUnavailable, &pgconn.PgError{Code: state})
	}
	for err, want := range map[error]*Cause{
		inTheLog("53100"):                          PostgresDiskFull,
		Or(inTheLog("25006"), LogDown):             PostgresReadOnly,
		inTheLog("53200"):                          PostgresMemory,
		inTheLog("55P03"):                          StoreSlow,
		eventlog.ErrUnavailable:                    LogDown,
		keys.ErrBusy:                               PasswordsBusy,
		context.DeadlineExceeded:                   StoreSlow,
		Or(context.DeadlineExceeded, PostgresDown): PostgresDown,
		context.Canceled:                           nil,
		eventlog.ErrConflict:                       nil,
		errors.New("a bug"):                        nil,
		Or(nil, Halted):                            nil,
	} {
		if got := Of(err); got != want {
			t.Errorf("%v: got %v, want %v", err, got, want)
		}
	}
}

func TestATroubleThatComesAndGoesIsLoggedOnceAndHidesItsSymptoms(t *testing.T) {
	var log strings.Builder
	now := time.Now()
	board := NewBoard(func() time.Time { return now }, slog.New(slog.NewTextHandler(&log, nil)))
	for second := range 30 {
		if second < 20 && second%4 == 0 {
			board.Report(PostgresDiskFull)
		}
		if second < 20 || second > 27 {
			board.Report(Behind)
		}
		board.Review()
		now = now.Add(time.Second)
	}
	var got []string
	for _, match := range regexp.MustCompile(`level=(\w+).* cause=(\w+)`).FindAllStringSubmatch(log.String(), -1) {
		got = append(got, match[1], match[2])
	}
	if want := "WARN postgres_disk_full INFO postgres_disk_full WARN read_models_behind"; strings.Join(got, " ") != want {
		t.Errorf("want %s:\n%s", want, &log)
	}
	if troubles := board.Troubles(); len(troubles) != 1 || troubles[0].Cause != Behind.Name {
		t.Errorf("the troubles are %v", troubles)
	}
}
