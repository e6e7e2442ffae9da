package userfile

import (
	"encoding/csv"
	"errors"
	"fmt"
	"slices"
	"strings"
)

const maxLinesAboveHeader = 50

// header is the line that names a table's columns.
type header struct {
	offset, length, line int
	delimiter            rune
	// fields has our name for each column, or "" for one that we do not read.
	fields []string
	names  []string
}

func (h header) known() int {
	return len(slices.DeleteFunc(slices.Clone(h.fields), func(field string) bool { return field == "" }))
}

// findHeader takes the line and delimiter that name the most columns, email among them.
func findHeader(text string) (best header, found bool) {
	offset, number := 0, 0
	for line := range strings.Lines(text) {
		if number++; number > maxLinesAboveHeader || found && strings.Contains(line, "@") {
			break
		}
		for _, delimiter := range ",;\t|" {
			h := header{offset: offset, length: len(line), line: number, delimiter: delimiter}
			cells, _ := split(line[:min(len(line), 1<<16)], delimiter) // What cannot be split names no column.
			h.names = cells
			for _, cell := range cells {
				h.fields = append(h.fields, fieldNamed(cell))
			}
			if slices.Contains(h.fields, "email") && h.known() > best.known() {
				best, found = h, true
			}
		}
		offset += len(line)
	}
	return best, found
}

// split reads one record.
func split(text string, delimiter rune) ([]string, error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.LazyQuotes, reader.TrimLeadingSpace = delimiter, true, delimiter != '\t'
	return reader.Read()
}

func readTable(text string, h header, options Options) (rows []Row, err error) {
	for i, field := range h.fields {
		if field != "" && slices.Index(h.fields, field) < i {
			return nil, fmt.Errorf("has two columns for %s in row %d: remove one", field, h.line)
		}
	}
	lines := slices.Collect(strings.Lines(text[h.offset+h.length:]))
	for i := 0; i < len(lines); {
		number, span := h.line+1+i, h.span(lines[i:])
		cells, _ := split(strings.Join(lines[i:i+span], ""), h.delimiter) // With lazy quotes, only an empty line fails.
		if i += span; h.isFiller(cells) {
			continue
		}
		rows = append(rows, h.row(number, cells, options))
	}
	return rows, nil
}

// span counts the lines of the record that starts here. A quote that is never
// properly closed spoils only its own line.
func (h header) span(lines []string) int {
	const most = 50
	for n, quotes := 1, 0; n <= min(len(lines), most); n++ {
		if quotes += strings.Count(lines[n-1], `"`); quotes%2 != 0 {
			continue
		}
		if n == 1 {
			return 1
		}
		strict := csv.NewReader(strings.NewReader(strings.Join(lines[:n], "")))
		strict.Comma = h.delimiter
		if records, err := strict.ReadAll(); err == nil && len(records) == 1 {
			return n
		}
		break
	}
	return 1
}

// isFiller knows a remark, and the header of a second file that was pasted on.
func (h header) isFiller(cells []string) bool {
	joined, email := strings.TrimSpace(strings.Join(cells, "")), slices.Index(h.fields, "email")
	return isRemark(joined) || email < len(cells) && fieldNamed(cells[email]) == "email"
}

func (h header) row(number int, cells []string, options Options) Row {
	cells = h.rejoinHash(cells)
	values := record{}
	var unread []string
	for i, cell := range cells[:min(len(cells), len(h.fields))] {
		values[h.fields[i]] = cell
		if h.fields[i] == "" && strings.TrimSpace(cell) != "" {
			unread = append(unread, strings.TrimSpace(h.names[i]))
		}
	}
	values["groups"] = groupSeparators.Replace(values["groups"])
	row := values.row(number, options)
	row.Unread = unread
	switch last := cells[len(cells)-1]; {
	case len(cells) > len(h.fields) && strings.TrimSpace(strings.Join(cells[len(h.fields):], "")) != "":
		row.Problem = fmt.Errorf("has %d cells, but the header has %d: put quotes around a value that holds %q", len(cells), len(h.fields), h.delimiter)
	case len(cells) < len(h.fields) && strings.HasSuffix(last, "\n"):
		row.Problem = errors.New("has a quote that is not closed")
	case slices.ContainsFunc(h.fields[min(len(cells), len(h.fields)):], func(field string) bool { return field != "" }):
		row.Warning = fmt.Sprintf("has %d cells, but the header has %d: the rest are taken as empty", len(cells), len(h.fields))
	}
	return row
}

// rejoinHash mends a hash that was written without quotes, and so split at the commas of m=…,t=…,p=….
func (h header) rejoinHash(cells []string) []string {
	at := slices.Index(h.fields, "password_hash")
	for h.delimiter == ',' && at >= 0 && at+1 < len(cells) && strings.HasPrefix(strings.TrimSpace(cells[at]), "$") && strings.Index(cells[at+1], "=") == 1 {
		cells = slices.Replace(cells, at, at+2, cells[at]+","+cells[at+1])
	}
	return cells
}
