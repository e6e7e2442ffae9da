package node

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"time"

	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/internal/archive"
	"github.com/grantlog/grantlog/internal/backoff"
	"github.com/grantlog/grantlog/internal/database"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/eventlog/esdb"
	"github.com/grantlog/grantlog/internal/eventlog/postgres"
	"github.com/grantlog/grantlog/internal/horizon"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/keys"
	"github.com/grantlog/grantlog/internal/logfile"
	"github.com/grantlog/grantlog/internal/scratch"
	"github.com/grantlog/grantlog/internal/telemetry"
	"github.com/grantlog/grantlog/internal/trouble"
	"github.com/grantlog/grantlog/internal/writestop"
)

// Embedded is the EventStoreURL that keeps the log in Postgres.
const Embedded = "embedded"

const startPatience = 8 * time.Second

func (n *Node) connect(ctx context.Context) error {
	err := patiently(ctx, func() (err error) {
		n.pool, err = database.Open(ctx, n.config.DatabaseURL)
		return err
	})
	if err != nil {
		return fmt.Errorf("%w: check GRANTLOG_DATABASE_URL, and that Postgres is running", err)
	}
	if n.scratch, err = scratch.Open(ctx, n.pool, n.config.Now); err != nil {
		return fmt.Errorf("%w: the user in GRANTLOG_DATABASE_URL must be allowed to create schemas", err)
	}
	store, err := n.openLog(ctx)
	if err != nil {
		return fmt.Errorf("%w: check GRANTLOG_EVENTSTORE_URL and GRANTLOG_STREAM_PREFIX", err)
	}
	n.log, n.inspector = store, store
	if n.config.MetricsListen != "" || n.config.TracesURL != "" || n.config.Logger.Enabled(ctx, slog.LevelDebug) {
		if n.telemetry, err = telemetry.New(ctx, n.config.TracesURL, n.config.Logger); err != nil {
			return err
		}
		n.log = n.telemetry.Watch(n.log)
	}
	n.Writes = writestop.Around(n.log, n.scratch, n.logName())
	return patiently(ctx, func() (err error) {
		if err := logfile.CheckWhole(ctx, n.log); err != nil {
			return err
		}
		n.Journal, err = journal.Open(ctx, n.Writes, n.config.MasterKey, n.config.Now().UTC().Truncate(time.Millisecond))
		return err
	})
}

func (n *Node) openLog(ctx context.Context) (log eventlog.Store, err error) {
	if n.config.EventStoreURL == Embedded {
		log, err = postgres.Open(ctx, n.pool)
	} else {
		log, err = esdb.Open(n.config.EventStoreURL, n.config.StreamPrefix)
	}
	if err != nil {
		return nil, err
	}
	return log, nil
}

// logName tells the embedded log from its successor, which may share its database.
func (n *Node) logName() string {
	if n.config.EventStoreURL == Embedded {
		return Embedded
	}
	return "EventStoreDB " + n.config.StreamPrefix
}

func patiently(ctx context.Context, attempt func() error) error {
	return backoff.Policy{Initial: 250 * time.Millisecond, MaxElapsed: startPatience}.Retry(ctx, commands.Unavailable, attempt)
}

var cures = []struct {
	cause error
	cure  string
}{
	{keys.ErrWrongMasterKey, "set GRANTLOG_MASTER_KEY to the key that the log was made with, or last changed to"},
	{journal.ErrWritesStopped, "run `grantlog log resume-writes`"},
	{logfile.ErrOtherHistory, "import into an empty log, before any node or command has used it: a new database, or a new GRANTLOG_STREAM_PREFIX"},
	{archive.ErrUnavailable, "check GRANTLOG_ARCHIVE_URL, and that this user may read and write there"},
	{horizon.ErrDamaged, "restore the log from a backup"},
	{eventlog.ErrUnavailable, "check GRANTLOG_EVENTSTORE_URL, and that the store is running"},
	{eventlog.ErrCheckpointLost, "the read models were built from another log, or the log was restored from a backup; " +
		"check GRANTLOG_EVENTSTORE_URL and GRANTLOG_STREAM_PREFIX. After a restore that lost events run `grantlog log restored`; " +
		"after an import that lost none, `grantlog projections rebuild --all`"},
}

// Explain adds the cure to an error that stops a node or a command, once.
func Explain(err error) error {
	cure := cureFor(err)
	if cure == "" || strings.HasSuffix(err.Error(), cure) {
		return err
	}
	return fmt.Errorf("%w: %s", err, cure)
}

func cureFor(err error) string {
	// The embedded log passes on such a refusal as being unavailable.
	if cause := trouble.RefusalOfPostgres(err); cause != nil {
		return cause.Cure
	}
	for _, known := range cures {
		if errors.Is(err, known.cause) {
			return known.cure
		}
	}
	return ""
}
