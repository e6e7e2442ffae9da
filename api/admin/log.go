package admin

import (
	"fmt"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/grantlog/grantlog/api/ui"
	"github.com/grantlog/grantlog/audit/index"
)

func (p pages) showLog(v *ui.Visit) error {
	status, err := p.Archiver.Status(v.Ctx)
	if err != nil {
		return err
	}
	extent, err := p.Audit.Extent(v.Ctx)
	if err != nil {
		return err
	}
	all := make([]index.Bucket, len(extent.Periods))
	archived := map[time.Time]int64{}
	for i, period := range extent.Periods {
		all[i], archived[period.Since] = period.Bucket, period.Archived
	}
	c := chartOf(all, nil)
	for i, b := range c.Bars {
		c.Bars[i].Archived = archived[b.Since]
		c.Bars[i].ArchivedHeight = int(int64(b.Height) * archived[b.Since] / b.Events)
	}
	return v.Render("admin_log", data{"Status": status, "LiveEvents": extent.LiveEvents, "Chart": c, "ArchiveSize": humanize.Bytes(uint64(status.ArchiveBytes)),
		"Window": spellSeconds(status.LiveHistorySeconds), "Keep": spellSeconds(status.KeepSeconds)})
}

// spellSeconds writes a time as a setting would have it.
func spellSeconds(seconds int64) string {
	const day = 24 * 60 * 60
	if seconds%day == 0 {
		return fmt.Sprintf("%dd", seconds/day)
	}
	return (time.Duration(seconds) * time.Second).String()
}
