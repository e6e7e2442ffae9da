package rig

import (
	"io"
	"testing"

	"github.com/grantlog/grantlog/archiver"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/archive"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/logfile"
)

// WithArchive is the setting of an empty archive in a folder.
func WithArchive(t testing.TB) []string {
	return []string{"GRANTLOG_ARCHIVE_URL", archive.Folder(t.TempDir()).String()}
}

// Seal seals every event so far.
func (s *Site) Seal() {
	s.T.Helper()
	Must(s.Node.Audit.Sealer.Seal(s.T.Context(), domain.Operator, nil))(s.T)
}

// Archive takes every event so far past the horizon, once the deliveries are done.
func (s *Site) Archive() {
	s.T.Helper()
	s.Seal()
	Eventually(s.T, "nothing holds the horizon back", func() bool {
		return Must(s.Node.Archiver.Archive(s.T.Context(), archiver.Order{By: domain.Operator}))(s.T).HeldBy == ""
	})
}

// Export writes all of a log that has no archive.
func Export(t testing.TB, log eventlog.Log, to io.Writer) error {
	return logfile.Export(t.Context(), Must(archive.NewHistory(log, nil).ForExport(t.Context(), false))(t), to, nil)
}
