package userfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

const maxLinesAboveHeader = 50

// header is the line that names a table's columns.
type header struct {
	splitter
	offset, length, line int
	// fields has our name for each column, or "" for one that we do not read.
	fields []string
	names  []string
	// columns says where each of our fields is first, and lastRead where the last of them is.
	columns  map[string]int
	lastRead int
}

// findHeader takes the line and delimiter that name the most columns, email among them.
func findHeader(text string) (best header, err error) {
	err = errors.New("has no header with an email column, and is not JSON: start it with a line such as email,name,password_hash,email_verified,sub")
	offset, number := 0, 0
	for line := range strings.Lines(text) {
		if number++; number > maxLinesAboveHeader || err == nil && strings.Contains(line, "@") {
			break
		}
		for _, delimiter := range ",;\t|" {
			h := header{splitter: newSplitter(delimiter), offset: offset, length: len(line), line: number, columns: map[string]int{}}
			if tooLarge := h.name(line); tooLarge != nil && err != nil {
				err = fmt.Errorf("has no header with an email column: row %d %w", number, tooLarge)
			}
			if _, found := h.columns["email"]; found && len(h.columns) > len(best.columns) {
				best, err = h, nil
			}
		}
		offset += len(line)
	}
	return best, err
}

// name takes the columns' names from a line.
func (h *header) name(line string) (err error) {
	if len(line) > maxHeaderBytes {
		return errLongHeader
	}
	h.names, err = h.split(line)
	for i, cell := range h.names {
		field := fieldNamed(cell)
		if _, seen := h.columns[field]; field != "" && !seen {
			h.columns[field], h.lastRead = i, i
		}
		h.fields = append(h.fields, field)
	}
	return err
}

func (c *collector) readTable(text string, h header) error {
	for i, field := range h.fields {
		if field != "" && h.columns[field] < i {
			return fmt.Errorf("has two columns for %s in row %d: remove one", field, h.line)
		}
	}
	for rest, number := text[h.offset+h.length:], h.line+1; rest != "" && c.stopped() == nil; {
		record := h.nextRecord(rest)
		switch cells, err := h.split(record); {
		case err != nil:
			c.add(Row{Number: number, Problem: err})
		case !h.isFiller(cells):
			c.add(h.row(number, cells, c.Options))
		}
		rest, number = rest[len(record):], number+strings.Count(record, "\n")
	}
	return nil
}

// isFiller knows a remark, and the header of a second file that was pasted on.
func (h header) isFiller(cells []string) bool {
	joined, email := strings.TrimSpace(strings.Join(cells, "")), h.columns["email"]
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
	case len(cells) <= h.lastRead:
		row.Warning = fmt.Sprintf("has %d cells, but the header has %d: the rest are taken as empty", len(cells), len(h.fields))
	}
	return row
}

// rejoinHash mends a hash that was written without quotes, and so split at the commas of m=…,t=…,p=….
func (h header) rejoinHash(cells []string) []string {
	at, found := h.columns["password_hash"]
	if !found || h.delimiter != ',' || at >= len(cells) || !strings.HasPrefix(strings.TrimSpace(cells[at]), "$") {
		return cells
	}
	end := at + 1
	for end < len(cells) && strings.Index(cells[end], "=") == 1 {
		end++
	}
	return slices.Replace(cells, at, end, strings.Join(cells[at:end], ","))
}
