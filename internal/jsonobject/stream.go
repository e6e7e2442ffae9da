package jsonobject

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"iter"
)

// WriteWithList writes an object as a json.Encoder with that indent would, but holds only
// one item of its long list at a time. In the object itself, that member must be an empty list.
func WriteWithList[T any](w io.Writer, object any, member string, items iter.Seq2[T, error], indent string) error {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetIndent("", indent)
	if err := encoder.Encode(object); err != nil {
		return err
	}
	opening, beforeItem, beforeEnd := `"`+member+`":[`, "", ""
	if indent != "" {
		opening, beforeItem, beforeEnd = `"`+member+`": [`, "\n"+indent+indent, "\n"+indent
	}
	head, tail, found := bytes.Cut(bytes.Clone(text.Bytes()), []byte(opening+"]"))
	if !found {
		return fmt.Errorf("%T has no empty list named %s", object, member)
	}
	if _, err := fmt.Fprintf(w, "%s%s", head, opening); err != nil {
		return err
	}
	encoder.SetIndent(indent+indent, indent)
	separator, closing := beforeItem, "]"
	for item, err := range items {
		text.Reset()
		if text.WriteString(separator); err == nil {
			err = encoder.Encode(item)
		}
		if err == nil {
			_, err = w.Write(bytes.TrimSuffix(text.Bytes(), []byte("\n")))
		}
		if err != nil {
			return err
		}
		separator, closing = ","+beforeItem, beforeEnd+"]"
	}
	_, err := fmt.Fprintf(w, "%s%s", closing, tail)
	return err
}
