package archiver

import (
	"cmp"
	"context"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/archive"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/scratch"
)

const (
	tidiedNote = "archive tidied"
	// removedAtOnce bounds memory. EventStoreDB gets a write for each stream in each such batch.
	removedAtOnce = 50_000
)

// tidied says which deletions are known to be done. It is scratch: if it is lost, the last of them are done again.
// Those before them are done for certain, since nothing more is archived or expires until they are.
type tidied struct {
	Thinned string `json:"thinned"`
	Deleted string `json:"deleted"`
}

func tidiedFor(view archive.View) tidied {
	return tidied{Thinned: view.Signature, Deleted: view.Expiry.Signature}
}

func (r *run) tidied(ctx context.Context) (done tidied, err error) {
	_, err = r.Scratch.Get(ctx, tidiedNote, &done)
	return done, err
}

// thinBehind removes what a view's horizon has given up, unless that is known to be done.
func (r *run) thinBehind(ctx context.Context, view archive.View) error {
	done, err := r.tidied(ctx)
	if err != nil || r.DryRun || done.Thinned == view.Signature {
		return err
	}
	if len(view.Files) > 0 {
		if err := r.thin(ctx, view.Only(view.Files[len(view.Files)-1])); err != nil {
			return err
		}
	}
	done.Thinned = view.Signature
	return r.Scratch.Put(ctx, tidiedNote, done, scratch.ForEver)
}

// thin removes traffic from the live log. It goes by the stored file, so it removes nothing that the archive lacks.
func (r *run) thin(ctx context.Context, view archive.View) error {
	pace := r.newPace()
	var traffic []eventlog.Record
	for records, err := range view.Archived(ctx, archive.Search{WithoutBytes: true}) {
		for _, record := range records {
			if domain.Stream(record.Stream).IsTraffic() {
				record.Position -= view.Offset()
				traffic = append(traffic, record)
			}
		}
		if err == nil && len(traffic) >= removedAtOnce {
			err, traffic = r.Log.Remove(ctx, traffic), traffic[:0]
		}
		if err := cmp.Or(err, pace.rest(ctx)); err != nil {
			return err
		}
	}
	return r.Log.Remove(ctx, traffic)
}

// deleteExpired is apart from thinning, so that a bucket which refuses deletions does not stop archiving.
func (r *run) deleteExpired(ctx context.Context, view archive.View) error {
	done, err := r.tidied(ctx)
	if err != nil || r.DryRun || done.Deleted == view.Expiry.Signature {
		return err
	}
	if view.Expired.Name != "" {
		if err := archive.Delete(ctx, r.History.Store(), view.Expired.ArchiveFile); err != nil {
			return err
		}
	}
	done.Deleted = view.Expiry.Signature
	return r.Scratch.Put(ctx, tidiedNote, done, scratch.ForEver)
}
