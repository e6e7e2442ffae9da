package esdbtest

import (
	"cmp"
	"slices"
	"strconv"

	client "github.com/EventStore/EventStore-Client-Go/v4/esdb"
	"github.com/EventStore/EventStore-Client-Go/v4/protos/shared"
	"github.com/EventStore/EventStore-Client-Go/v4/protos/streams"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

var (
	errOpaque   = status.Error(codes.Unknown, "the read failed")
	caughtUp    = &streams.ReadResp{Content: &streams.ReadResp_CaughtUp_{CaughtUp: &streams.ReadResp_CaughtUp{}}}
	errNotAlike = status.Error(codes.Unimplemented, "the double does not imitate this kind of read")
)

// reader serves one read or subscription.
type reader struct {
	node    *Node
	options *streams.ReadReq_Options
	call    streams.Streams_ReadServer
}

func (s streamsService) Read(request *streams.ReadReq, call streams.Streams_ReadServer) error {
	s.node.double.openReads.Add(1)
	defer s.node.double.openReads.Add(-1)
	r := reader{node: s.node, options: request.GetOptions(), call: call}
	stream := "$all"
	if r.options.GetAll() == nil {
		stream = string(r.options.GetStream().GetStreamIdentifier().GetStreamName())
	}
	if err := s.node.admit(call.Context(), stream); err != nil {
		return err
	}
	switch {
	case r.options.GetSubscription() != nil:
		return r.subscribe()
	case r.options.GetCount() == 0:
		return status.Error(codes.InvalidArgument, "the count must be positive")
	case r.options.GetAll() != nil:
		return r.readAll()
	default:
		return r.readStream(stream)
	}
}

func (r reader) readStream(stream string) error {
	from := r.options.GetStream()
	if r.backwards() || from.GetEnd() != nil {
		return errNotAlike
	}
	visible, _ := r.node.view()
	events := r.node.double.ledger.stream(stream, len(visible))
	if len(events) == 0 {
		return r.call.Send(&streams.ReadResp{Content: &streams.ReadResp_StreamNotFound_{
			StreamNotFound: &streams.ReadResp_StreamNotFound{StreamIdentifier: from.GetStreamIdentifier()},
		}})
	}
	if events[len(events)-1].revision == tombstoneRevision {
		return streamDeleted(r.call.Context(), stream)
	}
	return r.sendPage(events[min(from.GetRevision(), uint64(len(events))):])
}

// readAll includes the event at the position going forwards, but not backwards.
func (r reader) readAll() error {
	entries, _ := r.node.view()
	at, valid := locate(entries, r.options.GetAll())
	switch {
	case !valid, r.node.double.strikes(OpaqueError):
		return errOpaque
	case r.node.double.strikes(StrayMessage):
		return r.call.Send(caughtUp)
	case r.backwards():
		page := slices.Clone(entries[uint64(at)-min(r.options.GetCount(), uint64(at)) : at])
		slices.Reverse(page)
		return r.sendPage(page)
	default:
		return r.sendPage(entries[at:])
	}
}

// locate returns the index of the first entry at or after the position. One past
// the end is valid, and one inside a record is not.
func locate(entries []*entry, from *streams.ReadReq_Options_AllOptions) (index int, valid bool) {
	if from.GetEnd() != nil {
		return len(entries), true
	}
	position := from.GetPosition().GetCommitPosition()
	index, exact := slices.BinarySearchFunc(entries, position, func(e *entry, p uint64) int { return cmp.Compare(e.position, p) })
	return index, exact || index == 0 || position >= entries[index-1].end()
}

func (r reader) backwards() bool {
	return r.options.GetReadDirection() == streams.ReadReq_Options_Backwards
}

func (r reader) sendPage(events []*entry) error {
	for _, event := range events[:min(r.options.GetCount(), uint64(len(events)))] {
		if err := r.send(event); err != nil {
			return err
		}
	}
	return nil
}

func (r reader) send(e *entry) error {
	r.node.double.eventsScanned.Add(1)
	most, least := client.UUIDAsInt64(e.id)
	return r.call.Send(&streams.ReadResp{Content: &streams.ReadResp_Event{Event: &streams.ReadResp_ReadEvent{
		Position: &streams.ReadResp_ReadEvent_CommitPosition{CommitPosition: e.position},
		Event: &streams.ReadResp_ReadEvent_RecordedEvent{
			Id: &shared.UUID{Value: &shared.UUID_Structured_{
				Structured: &shared.UUID_Structured{MostSignificantBits: most, LeastSignificantBits: least},
			}},
			StreamIdentifier: &shared.StreamIdentifier{StreamName: []byte(e.stream)},
			StreamRevision:   uint64(e.revision),
			PreparePosition:  e.position,
			CommitPosition:   e.position,
			Metadata: map[string]string{
				"type":         e.eventType,
				"content-type": e.contentType,
				"created":      strconv.FormatInt(e.created.UnixNano()/100, 10),
			},
			CustomMetadata: e.metadata,
			Data:           e.data,
		},
	}}})
}
