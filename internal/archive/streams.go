package archive

import (
	"context"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/seq"
)

const streamsAtOnce = 8

// Streams reads whole streams. It goes to the archive once for all of them, and only if some need it.
func (h *History) Streams(ctx context.Context, names ...domain.Stream) ([][]eventlog.Record, error) {
	return Steady(ctx, h, func(v View) ([][]eventlog.Record, error) {
		streams := make([][]eventlog.Record, len(names))
		group, reading := errgroup.WithContext(ctx)
		group.SetLimit(streamsAtOnce)
		for i, name := range names {
			group.Go(func() (err error) {
				streams[i], err = h.log.ReadStream(reading, string(name), eventlog.NoStream)
				return err
			})
		}
		if err := group.Wait(); err != nil || v.Seal == 0 {
			return streams, err
		}
		return streams, v.complete(ctx, names, streams)
	})
}

// complete gives streams of the live log their archived beginnings, and history's positions.
func (v View) complete(ctx context.Context, names []domain.Stream, streams [][]eventlog.Record) error {
	var wanted []domain.Stream
	for i, name := range names {
		streams[i] = slices.DeleteFunc(streams[i], v.Hides)
		if live := streams[i]; name.IsTraffic() && (len(live) == 0 || live[0].Revision > 0) || len(live) > 0 && live[0].Position < v.Position() && v.Renumbered() {
			wanted = append(wanted, name)
		}
	}
	archived := map[string][]eventlog.Record{}
	if len(wanted) > 0 {
		for r, err := range seq.Flatten(v.Archived(ctx, Search{Streams: wanted})) {
			if err != nil {
				return err
			}
			archived[r.Stream] = append(archived[r.Stream], r)
		}
	}
	for i, name := range names {
		lasting := len(streams[i])
		if above := slices.IndexFunc(streams[i], func(r eventlog.Record) bool { return r.Position >= v.Position() }); above >= 0 {
			lasting = above
		}
		// What is left of the lasting events has expired from the archive, and so comes before all of it.
		expired := streams[i][:max(lasting-len(archived[string(name)]), 0)]
		for j := 0; j < len(expired) && v.Renumbered(); j++ {
			expired[j].Position = 1
		}
		streams[i] = slices.Concat(expired, archived[string(name)], v.InHistory(streams[i][lasting:]))
	}
	return nil
}
