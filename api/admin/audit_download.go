package admin

import (
	"bytes"
	"io"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/api/ui"
	"github.com/grantlog/grantlog/audit"
	"github.com/grantlog/grantlog/audit/format"
	"github.com/grantlog/grantlog/audit/index"
	"github.com/grantlog/grantlog/domain"
)

// maxDownload limits a download to as many events, or users, as one request can gather quickly.
const maxDownload = 10_000

// download builds the whole file first, so that a failure cannot pass for a shorter file.
func (p pages) download(fileName string, write func(v *ui.Visit, filter audit.Filter, formatName string, file io.Writer) error) ui.Handler {
	return func(v *ui.Visit) error {
		q, formatName := v.Params.AuditQuery(), v.Params.Get("format")
		if err := v.Params.Err(); err != nil {
			return err
		}
		filter, err := p.Audit.Resolve(v.Ctx, q)
		if err != nil {
			return err
		}
		var file bytes.Buffer
		if format.Extension(formatName) == "csv" { // Without it, Excel does not take the file for UTF-8.
			file.WriteString("\uFEFF")
		}
		if err := write(v, filter, formatName, &file); err != nil {
			return err
		}
		return v.Download(fileName+"."+format.Extension(formatName), file.Bytes())
	}
}

func (p pages) writeEvents(v *ui.Visit, filter audit.Filter, formatName string, file io.Writer) error {
	write, err := format.New(formatName, file)
	if err != nil {
		return err
	}
	records, err := p.Audit.Search(v.Ctx, filter, index.Paging{Size: maxDownload + 1})
	if err != nil {
		return err
	}
	if len(records) > maxDownload {
		return domain.Refuse(domain.InvalidRequest, "more than %d events match: narrow the filter, or use `grantlog audit replay`", maxDownload)
	}
	return write(records)
}

func (p pages) writeAccess(v *ui.Visit, filter audit.Filter, formatName string, file io.Writer) error {
	reaches, next, err := p.Audit.Access(v.Ctx, filter, uuid.Nil, maxDownload+1)
	if err != nil {
		return err
	}
	if next != uuid.Nil {
		return domain.Refuse(domain.InvalidRequest, "more than %d users match: narrow the filter, or use `grantlog audit access`", maxDownload)
	}
	return format.Access(formatName, file, reaches)
}

func (p pages) writeFindings(v *ui.Visit, filter audit.Filter, formatName string, file io.Writer) error {
	found, _, err := p.Audit.Findings(v.Ctx, filter) // The page with the link says whether the rules saw the whole log.
	if err != nil {
		return err
	}
	return format.Findings(formatName, file, found)
}
