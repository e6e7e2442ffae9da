package esdbtest

import (
	"math"
	"slices"
	"strings"

	"github.com/EventStore/EventStore-Client-Go/v4/protos/streams"
	"github.com/google/uuid"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

const (
	// liveBuffer is how many events and checkpoints a live subscriber may fall behind, as on 23.10.
	liveBuffer = 32
	// liveLifespan drops even a prompt subscriber now and then, as 23.10 does under load.
	liveLifespan = 100
)

var errOverflow = status.Error(codes.Aborted, "the subscriber fell behind")

// subscribe has the worse habits of both versions: it overflows like 23.10, and
// from a position past the end it skips what lands before that, like 24.2.
func (r reader) subscribe() error {
	filter := r.options.GetFilter()
	if r.options.GetAll() == nil || filter != nil && len(filter.GetStreamIdentifier().GetPrefix()) == 0 {
		return errNotAlike
	}
	entries, grew := r.node.view()
	next, valid := r.locate(entries)
	err := r.call.Send(&streams.ReadResp{Content: &streams.ReadResp_Confirmation{
		Confirmation: &streams.ReadResp_SubscriptionConfirmation{SubscriptionId: uuid.NewString()},
	}})
	switch {
	case err != nil:
		return err
	case !valid:
		return status.Error(codes.InvalidArgument, "invalid position")
	case r.node.double.strikes(InstantDrop):
		return errOverflow
	}

	if _, err := r.forward(entries[next:], math.MaxInt); err != nil {
		return err
	}
	if err := r.call.Send(caughtUp); err != nil {
		return err
	}
	for live := 0; live < liveLifespan; {
		select {
		case <-grew:
		case <-r.call.Context().Done():
			return r.call.Context().Err()
		}
		next = len(entries)
		if entries, grew = r.node.view(); len(entries) < next {
			return status.Error(codes.Unavailable, "the server was restored")
		}
		sent, err := r.forward(entries[next:], liveBuffer)
		if err != nil {
			return err
		}
		live += sent
	}
	return errOverflow
}

// forward sends the entries that pass the filter, and overflows beyond room.
func (r reader) forward(entries []*entry, room int) (sent int, err error) {
	after := r.options.GetAll().GetPosition().GetCommitPosition()
	filter := r.options.GetFilter()
	prefixes, checkpointInterval := filter.GetStreamIdentifier().GetPrefix(), int(filter.GetMax()*filter.GetCheckpointIntervalMultiplier())
	for _, e := range entries {
		if e.position <= after || !r.node.holds(e) {
			continue
		}
		if prefixes == nil || slices.ContainsFunc(prefixes, func(p string) bool { return strings.HasPrefix(e.stream, p) }) {
			if sent >= room {
				return sent, errOverflow
			}
			if err := r.send(e); err != nil {
				return sent, err
			}
			sent++
		} else {
			r.node.double.eventsScanned.Add(1)
		}
		if checkpointInterval > 0 && e.index%checkpointInterval == 0 {
			if room--; sent > room {
				return sent, errOverflow
			}
			checkpoint := &streams.ReadResp_Checkpoint{CommitPosition: e.position, PreparePosition: e.position}
			if err := r.call.Send(&streams.ReadResp{Content: &streams.ReadResp_Checkpoint_{Checkpoint: checkpoint}}); err != nil {
				return sent, err
			}
		}
	}
	return sent, nil
}
