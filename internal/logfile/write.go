// Package logfile is the log as a file: JSON Lines, one event a line, with its
// data and metadata embedded byte for byte.
//
// Every line is an event, so the end is marked on the last of them: it carries
// "total", the number of lines. A file without that mark was cut short.
// A file that lacks the oldest traffic has "begins" on its first line: the horizon from which it has all of it.
package logfile

import (
	"bufio"
	"bytes"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
)

// Writer writes a file. It is complete only after Close.
type Writer struct {
	out *bufio.Writer
	// line is the newest event, still open, since it may turn out to be the last.
	line   []byte
	total  int
	begins domain.Horizon
}

// NewWriter starts a file.
func NewWriter(w io.Writer) *Writer { return &Writer{out: bufio.NewWriterSize(w, 64<<10)} }

// Write adds an event.
func (w *Writer) Write(r eventlog.Record) error {
	if w.total > 0 {
		if _, err := w.out.Write(append(w.line, "}\n"...)); err != nil {
			return err
		}
	}
	w.total++
	if w.line = appendOpenLine(w.line[:0], r); w.total == 1 && w.begins.Seal > 0 {
		begins, err := json.Marshal(w.begins)
		w.line = append(append(w.line, `,"begins":`...), begins...)
		return err
	}
	return nil
}

// AppendLine adds an event's line, without marks.
func AppendLine(lines []byte, r eventlog.Record) []byte {
	return append(appendOpenLine(lines, r), "}\n"...)
}

func appendOpenLine(line []byte, r eventlog.Record) []byte {
	line = strconv.AppendUint(append(line, `{"position":`...), uint64(r.Position), 10)
	line = appendText(append(line, `,"stream":`...), r.Stream)
	line = strconv.AppendInt(append(line, `,"revision":`...), int64(r.Revision), 10)
	line = append(append(line, `,"id":"`...), r.ID.String()...)
	line = appendText(append(line, `","type":`...), r.Type)
	return appendStored(appendStored(line, "data", r.Data), "metadata", r.Metadata)
}

// Close marks the last line and flushes. It leaves the underlying writer open.
func (w *Writer) Close() error {
	if w.total > 0 {
		fmt.Fprintf(w.out, "%s,\"total\":%d}\n", w.line, w.total)
	}
	return w.out.Flush()
}

func appendText(line []byte, text string) []byte {
	if eventlog.ValidStream(text) { // Such text needs no escapes.
		return append(append(append(line, '"'), text...), '"')
	}
	quoted, _ := json.Marshal(text) // A string always encodes.
	return append(line, quoted...)
}

// appendStored falls back on base64 for bytes that would not come back the
// same from a line of JSON. Grantlog stores none, but a damaged log may hold some.
func appendStored(line []byte, name string, stored []byte) []byte {
	line = append(append(line, `,"`...), name...)
	object := bytes.HasPrefix(stored, []byte("{")) && bytes.HasSuffix(stored, []byte("}"))
	if object && bytes.IndexByte(stored, '\n') < 0 && bytes.IndexByte(stored, '\r') < 0 && utf8.Valid(stored) && jsontext.Value(stored).IsValid(asStored) {
		return append(append(line, `":`...), stored...)
	}
	return append(base64.StdEncoding.AppendEncode(append(line, `_base64":"`...), stored), '"')
}
