package esdb

import (
	"context"

	client "github.com/EventStore/EventStore-Client-Go/v4/esdb"
	"github.com/google/uuid"

	"github.com/grantlog/grantlog/internal/eventlog"
)

// firstHeadPage is small because one of the last few events is usually ours.
const firstHeadPage = 4

// headScan is what a backward scan of $all has learnt. A later scan believes it
// only on meeting the same event at the same position, which a restored or
// replaced store would not have.
type headScan struct {
	top   client.Position
	topID uuid.UUID
	// rest is where the scan goes on, or nil once head is known.
	rest client.AllPosition
	head eventlog.Position
}

// Head implements eventlog.Log. It scans each foreign event once, and a call
// that runs out of time leaves its progress to the next.
func (l *Log) Head(ctx context.Context) (eventlog.Position, error) {
	earlier := l.scanned.Load()
	scan := headScan{rest: client.End{}}
	for size := firstHeadPage; scan.rest != nil; size = min(4*size, largestPage) {
		page, err := l.fetchPage(ctx, client.Backwards, scan.rest, size)
		if err != nil {
			return 0, err
		}
		if _, first := scan.rest.(client.End); first && len(page) > 0 {
			scan.top, scan.topID = page[0].Position, page[0].EventID
		}
		scan.rest = nil
		if len(page) == size {
			scan.rest = page[size-1].Position
		}

		for _, event := range page {
			if record, ok := l.visible(event); ok || l.isOrigin(event) {
				scan.rest, scan.head = nil, record.Position
				break
			}
			if earlier == nil || event.Position.Commit > earlier.top.Commit {
				continue
			}
			reached := earlier
			earlier = nil
			if event.Position == reached.top && event.EventID == reached.topID {
				scan.rest, scan.head = reached.rest, reached.head
				break
			}
		}
		// Until this scan has reached the earlier one, that one knows more.
		if earlier == nil || scan.rest == nil {
			l.scanned.Store(new(scan))
		}
	}
	return scan.head, nil
}
