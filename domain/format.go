package domain

// The formats of the log. A node writes nothing that came with a later format
// than the log's, so nodes of an earlier release can run beside it.
//
// Whatever declares no format belongs to Format1. A later field of an event or
// of its metadata has a tag such as `format:"2"`, and counts only when it is
// set. A later event type, or a later value of a field, is Versioned.
const (
	Format1 = 1
	Format2 = 2

	// LogFormat is the newest format that this release reads and writes.
	LogFormat = Format2
)

// Versioned is an event, or a value inside one, that says which format brought it.
type Versioned interface{ SinceFormat() int }

// LogFormatRaised lets nodes write a later format from here on. Nodes of format 1
// do not know the type, so one that is started by mistake stops and serves nothing.
type LogFormatRaised struct {
	Format int `json:"format"`
}

// SinceFormat implements Versioned.
func (LogFormatRaised) SinceFormat() int { return Format2 }

// ErrNeedsUpgrade is what every refusal from RequireFormat matches.
var ErrNeedsUpgrade = Refuse(Conflict, "this needs `grantlog log upgrade`")

// needsUpgrade is ErrNeedsUpgrade with a description that names the cause.
type needsUpgrade struct{ *Refusal }

func (n needsUpgrade) Unwrap() []error { return []error{n.Refusal, ErrNeedsUpgrade} }

// Supports reports whether what came with a format may be written. A fix that
// needs a new event or field asks this, and keeps the old behaviour until then.
func (s Server) Supports(format int) bool { return format <= max(s.Format, Format1) }

// RequireFormat refuses something that came with a later format than the log's.
func (s Server) RequireFormat(format int, what string) error {
	if s.Supports(format) {
		return nil
	}
	return needsUpgrade{Refuse(Conflict, "%s: %s came with format %d, and the log is at format %d", ErrNeedsUpgrade, what, format, s.Format)}
}

// UpgradeWaiting reports whether this release knows a later format than the log's.
func (s Server) UpgradeWaiting() bool { return !s.Supports(LogFormat) }

// RaiseFormat takes the log to this release's format, unless it is there.
func (s Server) RaiseFormat() []Event {
	if !s.UpgradeWaiting() {
		return nil
	}
	return one(LogFormatRaised{Format: LogFormat})
}
