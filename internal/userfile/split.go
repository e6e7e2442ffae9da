package userfile

import (
	"bufio"
	"encoding/csv"
	"strings"
)

// maxRecordLines is how many lines the quoted cells of one record may take.
const maxRecordLines = 50

// splitter cuts a table into records, and those into cells.
type splitter struct {
	delimiter rune
	// buffer is shared, or each record would allocate its own.
	buffer *bufio.Reader
}

func newSplitter(delimiter rune) splitter { return splitter{delimiter, bufio.NewReader(nil)} }

// reader checks the limits first, since each cell takes a hundred times the room of its delimiter.
func (s splitter) reader(record string) (*csv.Reader, error) {
	switch {
	case len(record) > maxRowBytes:
		return nil, errLongRow
	case strings.Count(record, string(s.delimiter)) >= maxCells:
		return nil, errWideRow
	}
	s.buffer.Reset(strings.NewReader(record))
	reader := csv.NewReader(s.buffer)
	reader.Comma = s.delimiter
	return reader, nil
}

// split fails only for a record that is past a limit.
func (s splitter) split(record string) ([]string, error) {
	if record == "\n" {
		return nil, nil
	}
	reader, err := s.reader(record)
	if err != nil {
		return nil, err
	}
	reader.LazyQuotes, reader.TrimLeadingSpace = true, s.delimiter != '\t'
	cells, _ := reader.Read() // With lazy quotes, only an empty line fails.
	return cells, nil
}

// nextRecord returns the lines of the record that starts the text. A quote that is
// never properly closed spoils only its own line.
func (s splitter) nextRecord(text string) (first string) {
	lines, length, quotes := 0, 0, 0
	for line := range strings.Lines(text) {
		if lines++; lines == 1 {
			first = line
		}
		length, quotes = length+len(line), quotes+strings.Count(line, `"`)
		if quotes%2 == 0 && lines > 1 && s.isOneRecord(text[:length]) {
			return text[:length]
		}
		if quotes%2 == 0 || lines == maxRecordLines {
			break
		}
	}
	return first
}

// isOneRecord takes lines that are past a limit for one, so that they are refused together.
func (s splitter) isOneRecord(lines string) bool {
	strict, err := s.reader(lines)
	if err != nil {
		return true
	}
	records, err := strict.ReadAll()
	return err == nil && len(records) == 1
}
