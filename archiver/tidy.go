package archiver

import (
	"cmp"
	"context"
	"time"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/archive"
	"github.com/grantlog/grantlog/internal/eventlog"
)

const (
	tidiedNote = "archive tidied"
	forEver    = 100 * 365 * 24 * time.Hour
	// truncatedAtOnce bounds memory. A stream is truncated once for each such batch that it is in.
	truncatedAtOnce = 20_000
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

// tidyUp removes what the newest horizon and the newest expiry have given up, and returns the view that it did that for.
func (r *run) tidyUp(ctx context.Context) (archive.View, error) {
	view, err := r.History.View(ctx)
	if err != nil || r.DryRun {
		return view, err
	}
	done, err := r.tidied(ctx)
	wanted := tidiedFor(view)
	if err == nil && done.Thinned != wanted.Thinned && len(view.Files) > 0 {
		err = r.thin(ctx, view.Only(view.Files[len(view.Files)-1]))
	}
	if done.Thinned = wanted.Thinned; err != nil {
		return view, err
	}
	return view, r.Scratch.Put(ctx, tidiedNote, done, forEver)
}

// thin removes traffic from the live log. It goes by the stored file, so it removes nothing that the archive lacks.
func (r *run) thin(ctx context.Context, view archive.View) error {
	through := map[string]eventlog.Revision{}
	for records, err := range view.Archived(ctx, archive.Search{}) {
		for _, record := range records {
			if domain.Stream(record.Stream).IsTraffic() {
				through[record.Stream] = record.Revision
			}
		}
		if err == nil && len(through) >= truncatedAtOnce {
			err = r.Log.Truncate(ctx, through)
			clear(through)
		}
		if err := cmp.Or(err, r.rest(ctx)); err != nil {
			return err
		}
	}
	return r.Log.Truncate(ctx, through)
}

// deleteExpired is apart from tidyUp, so that a bucket which refuses deletions does not stop archiving.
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
	return r.Scratch.Put(ctx, tidiedNote, done, forEver)
}
