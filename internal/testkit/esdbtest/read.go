package esdbtest

import (
	"cmp"
	"iter"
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
	from, ledger := r.options.GetStream(), r.node.double.ledger
	visible, _ := r.node.view()
	events := ledger.stream(stream, len(visible))
	kept := retentionOf(stream, ledger.stream(metadataPrefix+stream, len(visible)))
	switch {
	case tombstoned(events):
		return streamDeleted(r.call.Context(), stream)
	case len(events) == 0, kept.TruncateBefore == softDeleted:
		return r.call.Send(&streams.ReadResp{Content: &streams.ReadResp_StreamNotFound_{
			StreamNotFound: &streams.ReadResp_StreamNotFound{StreamIdentifier: from.GetStreamIdentifier()},
		}})
	}
	first, at := kept.firstKept(events, ledger.now()), int(min(from.GetRevision(), uint64(len(events))))
	if from.GetEnd() != nil {
		at = len(events)
	}
	if r.backwards() {
		return r.sendPage(slices.Backward(events[first:max(first, min(at+1, len(events)))]))
	}
	return r.sendPage(slices.All(events[max(first, at):]))
}

// readAll includes the event at the position going forwards, but not backwards.
// From one that was scavenged away it goes on, without a word, at the next survivor.
func (r reader) readAll() error {
	entries, _ := r.node.view()
	at, valid := r.locate(entries)
	switch {
	case !valid, r.node.double.strikes(OpaqueError):
		return errOpaque
	case r.node.double.strikes(StrayMessage):
		return r.call.Send(caughtUp)
	case r.backwards():
		return r.sendPage(slices.Backward(entries[:at]))
	default:
		return r.sendPage(slices.All(entries[at:]))
	}
}

// locate returns the index of the first entry at or after the position. One past
// the end is valid only going forwards, and one inside a record only in a scavenged chunk.
func (r reader) locate(entries []*entry) (index int, valid bool) {
	from := r.options.GetAll()
	if from.GetEnd() != nil {
		return len(entries), true
	}
	position := from.GetPosition().GetCommitPosition()
	index, exact := slices.BinarySearchFunc(entries, position, func(e *entry, p uint64) int { return cmp.Compare(e.position, p) })
	switch {
	case exact, index == 0, position < r.node.scavenged.Load().end:
		return index, true
	case index == len(entries) && r.backwards():
		return index, position == entries[index-1].end()
	}
	return index, position >= entries[index-1].end()
}

func (r reader) backwards() bool {
	return r.options.GetReadDirection() == streams.ReadReq_Options_Backwards
}

func (r reader) sendPage(events iter.Seq2[int, *entry]) error {
	room := r.options.GetCount()
	for _, event := range events {
		if !r.node.holds(event) {
			continue
		}
		if err := r.send(event); err != nil {
			return err
		}
		if room--; room == 0 {
			break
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
