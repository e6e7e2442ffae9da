package esdbtest

import (
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"time"

	client "github.com/EventStore/EventStore-Client-Go/v4/esdb"
	"github.com/EventStore/EventStore-Client-Go/v4/protos/shared"
	"github.com/EventStore/EventStore-Client-Go/v4/protos/streams"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

const maxAppendSize = 1 << 20

var errCommitTimeout = status.Error(codes.Aborted, "the commit timed out")

type streamsService struct {
	streams.UnimplementedStreamsServer
	node *Node
}

func (s streamsService) Append(call streams.Streams_AppendServer) error {
	ctx, double := call.Context(), s.node.double
	header, err := call.Recv()
	if err != nil {
		return err
	}
	options := header.GetOptions()
	stream := string(options.GetStreamIdentifier().GetStreamName())
	if err := s.node.admit(ctx, stream); err != nil {
		return err
	}
	events, err := receiveEvents(call)
	if err != nil {
		return err
	}
	expected := int64(options.GetRevision())
	switch {
	case len(events) == 0, options.GetStreamExists() != nil:
		return status.Error(codes.Unimplemented, "the double does not imitate this kind of append")
	case options.GetNoStream() != nil:
		expected = noStream
	case options.GetAny() != nil:
		expected = anyRevision
	}

	verdict, last := double.write(stream, expected, events)
	switch {
	case verdict == deleted:
		return streamDeleted(ctx, stream)
	case verdict == conflicting:
		return call.SendAndClose(conflict(expected, last))
	case verdict == stillInFlight, double.strikes(CommitTimeout):
		return errCommitTimeout
	case double.strikes(LostAnswer):
		s.node.Cut()
		s.node.Restore()
	case double.strikes(NoPosition):
		last = &entry{revision: last.revision}
	}
	return call.SendAndClose(&streams.AppendResp{Result: &streams.AppendResp_Success_{Success: &streams.AppendResp_Success{
		CurrentRevisionOption: &streams.AppendResp_Success_CurrentRevision{CurrentRevision: uint64(last.revision)},
		PositionOption: &streams.AppendResp_Success_Position{
			Position: &streams.AppendResp_Position{CommitPosition: last.position, PreparePosition: last.position},
		},
	}}})
}

// write refuses at once, but takes a while to make what it accepts readable.
func (d *Double) write(stream string, expected int64, events []entry) (verdict, *entry) {
	verdict, last := d.ledger.accept(stream, expected, events)
	longest := time.Duration(d.commitDelay.Load())
	switch verdict {
	case stored:
		time.Sleep(rand.N(longest + 1))
		d.ledger.commit(last)
	case stillInFlight:
		time.Sleep(longest)
	}
	return verdict, last
}

func receiveEvents(call streams.Streams_AppendServer) (events []entry, err error) {
	for size := 0; ; {
		request, err := call.Recv()
		if errors.Is(err, io.EOF) {
			return events, nil
		}
		if err != nil {
			return nil, err
		}
		proposed := request.GetProposedMessage()
		halves := proposed.GetId().GetStructured()
		id, err := client.ParseUUIDFromInt64(halves.GetMostSignificantBits(), halves.GetLeastSignificantBits())
		if err != nil {
			return nil, err
		}
		event := entry{
			id:          id,
			eventType:   proposed.GetMetadata()["type"],
			contentType: proposed.GetMetadata()["content-type"],
			data:        proposed.GetData(),
			metadata:    proposed.GetCustomMetadata(),
		}
		if size += 2*len(event.eventType) + len(event.data) + len(event.metadata); size > maxAppendSize {
			return nil, status.Error(codes.InvalidArgument, "the append is too large")
		}
		events = append(events, event)
	}
}

func conflict(expected int64, last *entry) *streams.AppendResp {
	wrong := &streams.AppendResp_WrongExpectedVersion{
		CurrentRevisionOption:  &streams.AppendResp_WrongExpectedVersion_CurrentNoStream{CurrentNoStream: &shared.Empty{}},
		ExpectedRevisionOption: &streams.AppendResp_WrongExpectedVersion_ExpectedNoStream{ExpectedNoStream: &shared.Empty{}},
	}
	if last != nil {
		wrong.CurrentRevisionOption = &streams.AppendResp_WrongExpectedVersion_CurrentRevision{CurrentRevision: uint64(last.revision)}
	}
	if expected != noStream {
		wrong.ExpectedRevisionOption = &streams.AppendResp_WrongExpectedVersion_ExpectedRevision{ExpectedRevision: uint64(expected)}
	}
	return &streams.AppendResp{Result: &streams.AppendResp_WrongExpectedVersion_{WrongExpectedVersion: wrong}}
}

func streamDeleted(ctx context.Context, stream string) error {
	return exception(ctx, codes.FailedPrecondition, "stream-deleted", "stream-name", stream)
}
