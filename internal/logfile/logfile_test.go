package logfile

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"reflect"
	"strings"
	"testing"

	"github.com/google/uuid"
	"golang.org/x/text/encoding/unicode"

	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/testkit/logtest/rig"
)

func written(t *testing.T, stored ...string) (records []eventlog.Record, file string) {
	var out strings.Builder
	w := NewWriter(&out)
	for i, data := range stored {
		event := eventlog.Event{ID: uuid.New(), Type: "Noted", Data: []byte(data), Metadata: []byte(`{"v": 1}`)}
		records = append(records, eventlog.Record{Event: event, Stream: "notes", Revision: eventlog.Revision(i), Position: eventlog.Position(10 + i)})
		rig.Check(t, w.Write(records[i]))
	}
	rig.Check(t, w.Close())
	return records, out.String()
}

func read(file string) (records []eventlog.Record, err error) {
	r, err := NewReader(strings.NewReader(file))
	for err == nil {
		var record eventlog.Record
		if record, err = r.Next(); err == nil {
			records = append(records, record)
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return records, err
}

func TestBytesComeBackExactly(t *testing.T) {
	want, file := written(t, `{"b":1.0,  "a":"<é\u00e9>"}`, "{\n}", " {}", "not JSON", "{\"a\":\"\xff\"}", `{"a":1},"x":{}`)
	if !strings.Contains(file, `"data":{"b":1.0,  "a":"<é\u00e9>"}`) || strings.Count(file, "\n") != len(want) {
		t.Errorf("want one line an event, with its JSON as stored:\n%s", file)
	}
	var zipped bytes.Buffer
	zipper := gzip.NewWriter(&zipped)
	_, err := zipper.Write([]byte(file))
	rig.Check(t, errors.Join(err, zipper.Close()))
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(file)
	rig.Check(t, err)
	for name, variant := range map[string]string{"plain": file, "gzip": zipped.String(), "UTF-16": wide,
		"Notepad": "\uFEFF" + strings.ReplaceAll(file, "\n", "\r\n\r\n"), "no last line feed": strings.TrimSpace(file)} {
		if got, err := read(variant); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestAFileThatLacksAnythingIsRefused(t *testing.T) {
	_, file := written(t, "{}", "{}", "{}")
	for length := range len(file) - 1 {
		if _, err := read(file[:length]); err == nil {
			t.Fatalf("the first %d of %d bytes pass for the whole", length, len(file))
		}
	}
	_, rest, _ := strings.Cut(file, "\n")
	if _, err := read(rest); !errors.Is(err, ErrIncomplete) {
		t.Errorf("without its first line: %v", err)
	}
}

func TestALineCannotSayTwoThings(t *testing.T) {
	_, file := written(t, "{}")
	for _, twofold := range []string{`"data":{"false":1},"data":`, `"data":{"false":1},"Data":`, `"data_base64":"","data":`, `"note":1,"data":`} {
		if _, err := read(strings.Replace(file, `"data":`, twofold, 1)); err == nil {
			t.Errorf("%s passes", twofold)
		}
	}
	if _, err := read(strings.TrimSpace(file) + file); err == nil {
		t.Error("two events pass for one")
	}
}
