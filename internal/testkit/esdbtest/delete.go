package esdbtest

import (
	"context"

	"github.com/EventStore/EventStore-Client-Go/v4/protos/streams"
	"github.com/google/uuid"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

func (s streamsService) Tombstone(ctx context.Context, request *streams.TombstoneReq) (*streams.TombstoneResp, error) {
	stream := string(request.GetOptions().GetStreamIdentifier().GetStreamName())
	if err := s.node.admit(ctx, stream); err != nil {
		return nil, err
	}
	expected := int64(request.GetOptions().GetRevision())
	switch options := request.GetOptions(); {
	case options.GetNoStream() != nil, options.GetStreamExists() != nil:
		return nil, status.Error(codes.Unimplemented, "the double does not imitate this kind of tombstone")
	case options.GetAny() != nil:
		expected = anyRevision
	}
	tombstone := entry{id: uuid.New(), eventType: "$streamDeleted", contentType: "application/octet-stream", revision: tombstoneRevision}
	verdict, last := s.node.double.write(stream, expected, []entry{tombstone})
	switch verdict {
	case deleted:
		return nil, streamDeleted(ctx, stream)
	case conflicting:
		return nil, exception(ctx, codes.FailedPrecondition, "wrong-expected-version", "stream-name", stream)
	}
	return &streams.TombstoneResp{PositionOption: &streams.TombstoneResp_Position_{
		Position: &streams.TombstoneResp_Position{CommitPosition: last.position, PreparePosition: last.position},
	}}, nil
}

// Delete is a soft delete: the stream reads as missing, and can be written again.
func (s streamsService) Delete(ctx context.Context, request *streams.DeleteReq) (*streams.DeleteResp, error) {
	options := request.GetOptions()
	stream := string(options.GetStreamIdentifier().GetStreamName())
	if err := s.node.admit(ctx, stream); err != nil {
		return nil, err
	}
	expected := int64(options.GetRevision())
	switch {
	case options.GetNoStream() != nil, options.GetStreamExists() != nil:
		return nil, status.Error(codes.Unimplemented, "the double does not imitate this kind of delete")
	case options.GetAny() != nil:
		expected = anyRevision
	}
	verdict, last := s.node.double.ledger.softDelete(stream, expected)
	switch verdict {
	case deleted:
		return nil, streamDeleted(ctx, stream)
	case conflicting:
		return nil, exception(ctx, codes.FailedPrecondition, "wrong-expected-version", "stream-name", stream)
	}
	s.node.double.ledger.commit(last)
	return &streams.DeleteResp{PositionOption: &streams.DeleteResp_Position_{
		Position: &streams.DeleteResp_Position{CommitPosition: last.position, PreparePosition: last.position},
	}}, nil
}

func (l *ledger) softDelete(stream string, expected int64) (verdict, *entry) {
	l.mu.Lock()
	defer l.mu.Unlock()
	switch events := l.streams[stream]; {
	case tombstoned(events):
		return deleted, nil
	case expected != anyRevision && expected != int64(len(events))-1:
		return conflicting, nil
	}
	return stored, l.setTruncateBefore(stream, softDeleted)
}
