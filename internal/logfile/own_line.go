package logfile

import (
	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"

	"github.com/grantlog/grantlog/internal/eventlog"
)

// asStored takes whatever JSON an event may hold.
var asStored = json.JoinOptions(jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))

// ParseOwnLine undoes AppendLine, several times as fast as a Reader. It is only for a line that
// is otherwise known to be AppendLine's, since it lets through much that a Reader refuses.
func ParseOwnLine(text []byte) (eventlog.Record, error) {
	var line struct {
		Position       eventlog.Position `json:"position"`
		Stream         string            `json:"stream"`
		Revision       eventlog.Revision `json:"revision"`
		ID             uuid.UUID         `json:"id"`
		Type           string            `json:"type"`
		Data           jsontext.Value    `json:"data"`
		Metadata       jsontext.Value    `json:"metadata"`
		DataBase64     []byte            `json:"data_base64"`
		MetadataBase64 []byte            `json:"metadata_base64"`
	}
	err := json.Unmarshal(text, &line, asStored)
	event := eventlog.Event{ID: line.ID, Type: line.Type, Data: append(line.Data, line.DataBase64...), Metadata: append(line.Metadata, line.MetadataBase64...)}
	return eventlog.Record{Event: event, Stream: line.Stream, Revision: line.Revision, Position: line.Position}, err
}
