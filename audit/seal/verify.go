package seal

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"slices"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/logfile"
)

// VerifyLog checks a log as it stands against its seals, and against what was kept of them.
func VerifyLog(ctx context.Context, log eventlog.Log, kept Receipt, progress eventlog.Progress) (Report, error) {
	head, err := log.Head(ctx)
	if err != nil {
		return Report{}, err
	}
	v := verifier{kept: kept}
	for page, err := range eventlog.Pages(ctx, log, 0, head, progress) {
		if err != nil {
			return Report{}, err
		}
		if slices.ContainsFunc(page, v.breaksAt) {
			break
		}
	}
	return v.report(), nil
}

// VerifyFile is VerifyLog for an export. progress hears the count of events.
func VerifyFile(ctx context.Context, file io.Reader, kept Receipt, progress func(events int)) (Report, error) {
	lines, err := logfile.NewReader(file)
	v := verifier{kept: kept}
	for err == nil && v.broken == nil {
		var record eventlog.Record
		if record, err = lines.Next(); err == nil && !isUsersKey(record) {
			v.breaksAt(record)
		}
		if err == nil && lines.Line()%4096 == 0 {
			progress(lines.Line())
			err = ctx.Err()
		}
	}
	report := v.report()
	if errors.Is(err, io.EOF) || errors.Is(err, logfile.ErrIncomplete) && report.Break != nil { // A break says more.
		err = nil
	}
	report.Intact = report.Intact && err == nil
	return report, err
}

// isUsersKey picks the only lines that seals leave out. The stream's name alone
// would let any event be slipped into an export.
func isUsersKey(r eventlog.Record) bool {
	return eventlog.Erasable(r.Stream) && r.Type == journal.PersonKeyType
}

// verifier takes a log's events in order. It holds only those since the last seal's range.
type verifier struct {
	hasher
	kept    Receipt
	last    domain.LogSealed
	sealed  int64
	pending []pendingEvent
	// good is the position of the last sealed event, and seen that of the last of all.
	good, seen eventlog.Position
	broken     *Break
}

type pendingEvent struct {
	hash     digest
	id       uuid.UUID
	position eventlog.Position
	isSeal   bool
}

// breaksAt takes the next event, and reports whether the chain breaks there.
func (v *verifier) breaksAt(r eventlog.Record) bool {
	v.seen = r.Position
	isSeal := r.Type == sealType || domain.Stream(r.Stream).Kind() == domain.SealStream(0).Kind()
	if isSeal {
		if fault := v.takeSeal(r); fault != "" {
			v.fail(fault)
			return true
		}
	}
	v.pending = append(v.pending, pendingEvent{hash: v.hash(r), id: r.ID, position: r.Position, isSeal: isSeal})
	return false
}

func (v *verifier) fail(fault Fault) {
	v.broken = &Break{Fault: fault, Seal: v.last.Number + 1, After: v.good, Through: v.seen, GoodUntil: v.last.SealedAt}
}

func (v *verifier) takeSeal(r eventlog.Record) Fault {
	var s domain.LogSealed
	if r.Type != sealType || json.Unmarshal(r.Data, &s) != nil || !signedByItsKey(s) ||
		r.Stream != string(domain.SealStream(s.Number)) || r.Revision != 0 || s.Events < 1 {
		return Forged
	}
	receipt := receiptFor(s)
	switch {
	case v.kept.Fingerprint != "" && receipt.Fingerprint != v.kept.Fingerprint, v.last.Number > 0 && s.Key != v.last.Key:
		return Resigned
	case s.Number > v.last.Number+1:
		return Dropped
	case s.Number <= v.last.Number:
		return Inserted
	case s.Previous != digestOf(v.last):
		return Forged
	}
	if fault := v.compare(s); fault != "" {
		return fault
	}
	if s.Number == v.kept.number() && receipt.Seal != v.kept.Seal {
		return Rewritten
	}
	v.last, v.sealed, v.good = s, v.sealed+s.Events, v.pending[s.Events-1].position
	v.pending = slices.Delete(v.pending, 0, int(s.Events))
	return ""
}

// compare checks a seal against the events that it should cover. The hash alone
// decides; the rest only says what kind of difference there is.
func (v *verifier) compare(s domain.LogSealed) Fault {
	sum := newTally()
	for i := range min(s.Events, int64(len(v.pending))) {
		sum.add(&v.pending[i].hash)
	}
	if sum.events == s.Events && sum.hash() == s.Hash {
		return ""
	}
	found := int64(slices.IndexFunc(v.pending, func(e pendingEvent) bool { return e.id == s.LastID }) + 1)
	switch {
	case sum.events == s.Events && sum.mix() == s.Mix:
		return Reordered
	case found > s.Events:
		return Inserted
	case found < s.Events:
		return Dropped
	}
	return Changed
}

func (v *verifier) report() Report {
	// A kept fingerprint says that there was a seal.
	if v.broken == nil && (v.last.Number < v.kept.number() || v.last.Number == 0 && v.kept.Fingerprint != "") {
		v.fail(Cut)
	}
	report := Report{Intact: v.broken == nil, Seals: v.last.Number, Sealed: v.sealed, Receipt: receiptFor(v.last), Break: v.broken}
	for _, e := range v.pending {
		if !e.isSeal {
			report.Unsealed++
		}
	}
	return report
}
