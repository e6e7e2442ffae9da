package logfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/google/uuid"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/grantlog/grantlog/internal/eventlog"
)

// maxLineBytes holds the largest event that a log takes, in base64.
const maxLineBytes = 2 << 20

// ErrIncomplete means a file does not hold exactly the lines that were written.
var ErrIncomplete = errors.New("the export is incomplete")

type line struct {
	Position       eventlog.Position  `json:"position"`
	Stream         string             `json:"stream"`
	Revision       *eventlog.Revision `json:"revision"`
	ID             uuid.UUID          `json:"id"`
	Type           string             `json:"type"`
	Data           json.RawMessage    `json:"data"`
	DataBase64     []byte             `json:"data_base64"`
	Metadata       json.RawMessage    `json:"metadata"`
	MetadataBase64 []byte             `json:"metadata_base64"`
	Total          int                `json:"total"`
}

// Reader reads a file. It also takes one that was compressed with gzip, or that
// Windows has given a byte order mark, UTF-16 or other line endings.
type Reader struct {
	lines        *bufio.Scanner
	number       int
	count, total int
}

// NewReader starts on a file.
func NewReader(file io.Reader) (*Reader, error) {
	buffered := bufio.NewReader(file)
	file = buffered
	if magic, _ := buffered.Peek(2); string(magic) == "\x1f\x8b" {
		var err error
		if file, err = gzip.NewReader(buffered); err != nil {
			return nil, fmt.Errorf("decompress the export: %w", err)
		}
	}
	lines := bufio.NewScanner(transform.NewReader(file, unicode.BOMOverride(transform.Nop)))
	lines.Buffer(make([]byte, 64<<10), maxLineBytes)
	return &Reader{lines: lines}, nil
}

// Line is the number of the line that Next last read.
func (r *Reader) Line() int { return r.number }

// Next returns the next event, with its position in the log that it came from.
// After the last it returns io.EOF, or ErrIncomplete.
func (r *Reader) Next() (eventlog.Record, error) {
	for r.lines.Scan() {
		r.number++
		if text := bytes.TrimSpace(r.lines.Bytes()); len(text) > 0 {
			return r.parse(text)
		}
	}
	switch err := r.lines.Err(); {
	case err != nil:
		return eventlog.Record{}, fmt.Errorf("read line %d of the export: %w", r.number+1, err)
	case r.count == 0:
		return eventlog.Record{}, fmt.Errorf("%w: it is empty; make one with `grantlog log export`", ErrIncomplete)
	case r.total == 0:
		return eventlog.Record{}, fmt.Errorf("%w: it stops at line %d, before its last event; export or copy it again", ErrIncomplete, r.number)
	case r.total != r.count:
		return eventlog.Record{}, fmt.Errorf("%w: it was written with %d events, and has %d; export or copy it again", ErrIncomplete, r.total, r.count)
	}
	return eventlog.Record{}, io.EOF
}

func (r *Reader) parse(text []byte) (eventlog.Record, error) {
	var l line
	err := json.Unmarshal(text, &l)
	if err == nil && (l.Stream == "" || l.Type == "" || l.Revision == nil || l.ID == uuid.Nil ||
		l.Data == nil && l.DataBase64 == nil || l.Metadata == nil && l.MetadataBase64 == nil) {
		err = errors.New("it needs a stream, revision, id, type, data and metadata")
	}
	if err != nil {
		return eventlog.Record{}, fmt.Errorf("line %d is not an event as `grantlog log export` writes it, one a line: %w", r.number, err)
	}
	r.count, r.total = r.count+1, max(r.total, l.Total)
	event := eventlog.Event{ID: l.ID, Type: l.Type, Data: append(l.Data, l.DataBase64...), Metadata: append(l.Metadata, l.MetadataBase64...)}
	return eventlog.Record{Event: event, Stream: l.Stream, Revision: *l.Revision, Position: l.Position}, nil
}
