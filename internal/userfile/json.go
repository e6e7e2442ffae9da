package userfile

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
)

var (
	errNoObject = errors.New("is not a valid JSON object")
	errNoUsers  = errors.New("is a Keycloak realm without users: export it with `kc.sh export --users realm_file`, or import its -users- files")
)

// readJSON reads JSON Lines, or whole documents: accounts, a list of them, or realms that hold users.
func (c *collector) readJSON(text string) error {
	err := c.readValues(text, 1, 0, false)
	if err == nil || errors.Is(err, errNoUsers) || c.stopped() != nil {
		return err
	}
	if *c = *newCollector(c.ctx, c.Options); c.readLines(text) {
		return nil
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal([]byte(text), &struct{}{})); ok {
		return fmt.Errorf("is not valid JSON at line %d: correct it, or export it again", 1+strings.Count(text[:syntax.Offset], "\n"))
	}
	return err
}

// readLines lets a damaged line spoil only itself. It reports whether the file is one of lines at all.
func (c *collector) readLines(text string) (lineByLine bool) {
	number := 0
	for line := range strings.Lines(text) {
		if number++; c.stopped() != nil {
			return true
		}
		trimmed := strings.TrimSuffix(strings.TrimSpace(line), ",")
		title := len(c.rows) == 0 && !strings.ContainsAny(trimmed, "{@")
		if isRemark(trimmed) || title {
			continue
		}
		if trimmed == "{" && !lineByLine {
			return false
		}
		err := errNoObject
		if json.Valid([]byte(trimmed)) {
			lineByLine, err = true, c.readValues(trimmed, number, 0, false)
		}
		if err != nil {
			c.add(Row{Number: number, Problem: err})
		}
	}
	return lineByLine || len(c.rows) == 1
}

// readValues collects the accounts in text that starts on a line of the file, inside depth lists.
func (c *collector) readValues(text string, line, depth int, inRealm bool) error {
	w := &walker{collector: c, text: text, decoder: json.NewDecoder(strings.NewReader(text)), inRealm: inRealm, line: line, depth: depth}
	return w.walk()
}

// walker finds the accounts in a sequence of JSON values, and the line of each.
type walker struct {
	*collector
	text                string
	decoder             *json.Decoder
	inRealm             bool
	offset, line, depth int
}

// next returns where the next value starts, having counted the lines up to it.
func (w *walker) next() string {
	rest := strings.TrimLeft(w.text[w.decoder.InputOffset():], " \t\n,:")
	start := len(w.text) - len(rest)
	w.line, w.offset = w.line+strings.Count(w.text[w.offset:start], "\n"), start
	return rest
}

func (w *walker) walk() error {
	if err := w.values(); err != nil || w.next() == "" {
		return err
	}
	return errors.New("has text after its last JSON value")
}

// values reads up to the end of the list, or of the text.
func (w *walker) values() error {
	for w.decoder.More() {
		read := w.object
		if strings.HasPrefix(w.next(), "[") {
			read = w.list
		}
		if err := cmp.Or(read(), w.stopped()); err != nil {
			return err
		}
	}
	return nil
}

func (w *walker) list() error {
	if w.depth++; w.depth > maxDepth {
		return fmt.Errorf("has lists inside each other at line %d, past the limit of %d", w.line, maxDepth)
	}
	defer func() { w.depth-- }()
	_, err := w.decoder.Token()
	if err == nil {
		err = w.values()
	}
	if err == nil {
		_, err = w.decoder.Token()
	}
	return err
}

// object reads an account, or a realm and the accounts in it.
func (w *walker) object() error {
	var raw json.RawMessage
	if err := w.decoder.Decode(&raw); err != nil {
		return err
	}
	var realm struct{ Realm, Users, Email json.RawMessage }
	switch _ = json.Unmarshal(raw, &realm); { // What is no object is a bad row.
	case strings.HasPrefix(string(realm.Users), "["):
		users := string(realm.Users)
		above, _, _ := strings.Cut(w.text[w.offset:], users)
		return w.readValues(users, w.line+strings.Count(above, "\n"), w.depth, realm.Realm != nil)
	case realm.Realm != nil && realm.Email == nil:
		return errNoUsers
	case len(raw) > maxRowBytes:
		w.add(Row{Number: w.line, Problem: errLongRow})
	case !isServiceAccount(raw):
		w.add(w.row(raw))
	}
	return nil
}

func (w *walker) row(raw []byte) Row {
	var members map[string]json.RawMessage
	if json.Unmarshal(raw, &members) != nil {
		return Row{Number: w.line, Problem: errNoObject}
	}
	values := record{}
	var problem error
	var unread []string
	for key, value := range members {
		field := fieldNamed(key)
		text, ok := textOf(field, value)
		switch {
		case text == "" && ok:
		case field == "":
			unread = append(unread, key)
		case !ok:
			problem = fmt.Errorf("%s must be a single value", field)
		case values[field] != "" && values[field] != text:
			problem = fmt.Errorf("%s is given twice", field)
		default:
			values[field] = text
		}
	}
	row := values.row(w.line, w.Options)
	row.Unread = unread
	if w.inRealm || isKeycloakUser(members) {
		row = withKeycloakParts(row, raw)
	}
	if problem != nil {
		row.Problem = problem
	}
	return row
}

// textOf keeps a number's digits as they are written.
func textOf(field string, value json.RawMessage) (text string, ok bool) {
	var list []string
	switch {
	case json.Unmarshal(value, &text) == nil && field == "groups":
		return groupSeparators.Replace(text), true
	case json.Unmarshal(value, &text) == nil:
		return text, true
	case field == "groups":
		ok = json.Unmarshal(value, &list) == nil
		return strings.Join(list, "\n"), ok
	}
	return string(value), value[0] != '{' && value[0] != '['
}
