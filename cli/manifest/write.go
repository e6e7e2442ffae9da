package manifest

import (
	"encoding/json"
	"errors"
	"io"

	"go.yaml.in/yaml/v3"

	"github.com/grantlog/grantlog/domain"
)

// MarshalYAML keeps the fields in order.
func (e entry) MarshalYAML() (any, error) {
	mapping := &yaml.Node{Kind: yaml.MappingNode}
	for _, f := range e {
		value := &yaml.Node{}
		if err := value.Encode(f.value); err != nil {
			return nil, err
		}
		mapping.Content = append(mapping.Content, &yaml.Node{Kind: yaml.ScalarNode, Value: f.name}, value)
	}
	return mapping, nil
}

// MarshalJSON implements json.Marshaler.
func (e entry) MarshalJSON() ([]byte, error) {
	object := map[string]any{}
	for _, f := range e {
		object[f.name] = f.value
	}
	return json.Marshal(object)
}

// Write writes a manifest of the scopes that admins have defined, and of these apps. It holds no secret.
func Write(w io.Writer, catalogue domain.Catalogue, apps []domain.App, asJSON bool) error {
	var file struct {
		Scopes []entry `json:"scopes,omitempty"`
		Apps   []entry `json:"apps,omitempty"`
	}
	for _, scope := range catalogue.Defined {
		file.Scopes = append(file.Scopes, scopeEntry(scope))
	}
	for _, app := range apps {
		file.Apps = append(file.Apps, append(entry{{"client_id", app.ClientID}}, appEntry(app.AppSettings)...))
	}
	if asJSON {
		return json.NewEncoder(w).Encode(file)
	}
	encoder := yaml.NewEncoder(w)
	encoder.SetIndent(2)
	return errors.Join(encoder.Encode(file), encoder.Close())
}
