package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/grantlog/grantlog/internal/seq"
)

// printer shows the management API's own views, as JSON or laid out for a person.
type printer struct {
	w    io.Writer
	json bool
}

// record prints one view, a field a line.
func (p printer) record(view any) error {
	if p.json {
		return json.NewEncoder(p.w).Encode(view)
	}
	names, values, err := flatten(view)
	if err != nil {
		return err
	}
	table := tabwriter.NewWriter(p.w, 0, 0, 2, ' ', 0)
	for _, name := range names {
		if values[name] != "" {
			fmt.Fprintf(table, "%s\t%s\n", name, values[name])
		}
	}
	return table.Flush()
}

// rowsAligned is how many rows of a table are held back to align their columns.
const rowsAligned = 1000

// list prints views, with the named fields as columns.
func (p printer) list(views iter.Seq2[any, error], columns ...string) error {
	table := tabwriter.NewWriter(p.w, 0, 0, 2, ' ', 0)
	if !p.json {
		fmt.Fprintln(table, strings.ToUpper(strings.Join(columns, "\t")))
	}
	var rows int
	for view, err := range views {
		switch {
		case err != nil:
		case p.json:
			err = p.record(view)
		default:
			err = writeRow(table, view, columns)
		}
		if rows++; err == nil && rows%rowsAligned == 0 {
			err = table.Flush()
		}
		if err != nil {
			return err
		}
	}
	return table.Flush()
}

func writeRow(w io.Writer, view any, columns []string) error {
	_, values, err := flatten(view)
	if err != nil {
		return err
	}
	cells := make([]string, len(columns))
	for i, column := range columns {
		cells[i] = values[column]
	}
	_, err = fmt.Fprintln(w, strings.Join(cells, "\t"))
	return err
}

// flatten returns a view's JSON names in order, and each value as one line of text.
func flatten(view any) (names []string, values map[string]string, err error) {
	encoded, err := json.Marshal(view)
	if err != nil {
		return nil, nil, err
	}
	decoder := json.NewDecoder(bytes.NewReader(encoded))
	values = map[string]string{}
	for _, err = decoder.Token(); err == nil && decoder.More(); {
		token, _ := decoder.Token() // Decode meets the same error.
		name, _ := token.(string)
		var raw json.RawMessage
		err = decoder.Decode(&raw)
		names, values[name] = append(names, name), cell(raw)
	}
	return names, values, err
}

func cell(raw json.RawMessage) string {
	var text string
	var items []string
	switch {
	case json.Unmarshal(raw, &text) == nil:
	case json.Unmarshal(raw, &items) == nil:
		text = strings.Join(items, " ")
	default:
		text = string(raw)
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

// viewed yields the view of each item.
func viewed[T, V any](items iter.Seq2[T, error], view func(T) V) iter.Seq2[any, error] {
	return seq.Map(items, func(item T) any { return view(item) })
}

// each yields items that are their own views.
func each[T any](items []T) iter.Seq2[any, error] {
	return seq.Map(seq.Of(items), func(item T) any { return item })
}
