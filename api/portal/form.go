package portal

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/grantlog/grantlog/api/wire"
	"github.com/grantlog/grantlog/domain"
)

// kind is how a control is drawn.
type kind string

const (
	text  kind = "text"
	lines kind = "lines"
	file  kind = "file"
	onOff kind = "switch"
	oneOf kind = "radio"
	anyOf kind = "checkbox"
)

const (
	logoField       = "logo"
	removeLogoField = "remove_logo"
	notANumber      = "must be a whole number of seconds"
)

type option struct{ Value, Label, Hint, Badge string }

// control is a row of settingsTable.
type control struct {
	Name, Label, Hint, Placeholder, Accept string
	Kind                                   kind
	Required                               bool
	Options                                []option
	// Values is what is stored, as text.
	Values []string

	// field points at the setting: a string, int, bool, []string or domain.Scopes.
	field func(*domain.AppSettings) any
	// omit takes the control off this form, which then leaves its setting alone.
	omit bool
	// inHeading keeps it out of the overview's list, where unit follows its value.
	inHeading bool
	unit      string
}

// Wide reports whether the control takes both columns.
func (c control) Wide() bool { return c.Kind != text && c.Kind != file }

type section struct {
	Title    string
	Folded   bool
	Controls []control
}

// Troubled reports whether the section must be unfolded to show a problem.
func (s section) Troubled(problems domain.FieldErrors) bool {
	return slices.ContainsFunc(s.Controls, func(c control) bool { return problems[c.Name] != "" })
}

type form []section

func formFor(o occasion) form {
	f := settingsTable(o)
	for i := range f {
		f[i].Controls = slices.DeleteFunc(f[i].Controls, func(c control) bool { return c.omit })
		for j, c := range f[i].Controls {
			f[i].Controls[j].Values = c.valuesIn(o.stored)
		}
	}
	return f
}

// facts lists the settings that are set, for those who only read.
func facts(settings domain.AppSettings) (set []control) {
	for _, section := range settingsTable(occasion{}) {
		for _, c := range section.Controls {
			if c.Values = c.valuesIn(settings); len(c.Values) > 0 && !c.inHeading {
				c.Values[0] += c.unit
				set = append(set, c)
			}
		}
	}
	return set
}

func (c control) valuesIn(settings domain.AppSettings) []string {
	if c.field == nil {
		return nil
	}
	var value string
	switch field := c.field(&settings).(type) {
	case *[]string:
		return slices.Clone(*field)
	case *domain.Scopes:
		if c.Kind == anyOf {
			return slices.Clone(*field)
		}
		value = field.String()
	case *string:
		value = *field
	case *int:
		if *field != 0 {
			value = strconv.Itoa(*field)
		}
	case *bool:
		if *field {
			value = "on"
		}
	}
	if value == "" {
		return nil
	}
	return []string{value}
}

// submission is a form as it was sent.
type submission struct {
	changes    []func(*domain.AppSettings)
	logo       []byte
	removeLogo bool
}

// read takes every parameter now, so that Visit.Submit sees their faults.
func (f form) read(params *wire.Params) (submission, error) {
	sent := submission{logo: []byte(params.Get(logoField)), removeLogo: params.Get(removeLogoField) != ""}
	problems := domain.FieldErrors{}
	for _, section := range f {
		for _, c := range section.Controls {
			if c.field != nil {
				sent.changes = append(sent.changes, c.read(params, problems))
			}
		}
	}
	if len(problems) > 0 {
		return sent, problems
	}
	return sent, nil
}

func (c control) read(params *wire.Params, problems domain.FieldErrors) func(*domain.AppSettings) {
	var value string
	list := func(stored []string) []string { return strings.Split(value, "\n") }
	switch c.Kind {
	case anyOf:
		// What the form did not offer stays, such as a scope approved while it was open.
		ticked := params.List(c.Name)
		unticked := domain.Scopes(params.List(c.Name + "_offered")).Without(ticked...)
		list = func(stored []string) []string { return domain.Scopes(stored).Without(unticked...).With(ticked...) }
	case text:
		list = func([]string) []string { return strings.Fields(value) }
		fallthrough
	default:
		value = params.Get(c.Name)
	}
	number, isNumber := wholeNumber(value)
	if _, wantsNumber := c.field(new(domain.AppSettings)).(*int); wantsNumber && !isNumber {
		problems[c.Name] = notANumber
	}
	return func(settings *domain.AppSettings) {
		switch field := c.field(settings).(type) {
		case *[]string:
			*field = list(*field)
		case *domain.Scopes:
			*field = list(*field)
		case *string:
			*field = value
		case *int:
			*field = number
		case *bool:
			*field = value != ""
		}
	}
}

func (s submission) edit(settings domain.AppSettings) domain.AppSettings {
	for _, change := range s.changes {
		change(&settings)
	}
	if s.removeLogo || strings.TrimSpace(settings.LogoURI) != "" {
		settings.LogoHash = ""
	}
	return settings
}

// wholeNumber takes an empty field as zero.
func wholeNumber(text string) (int, bool) {
	number, err := strconv.Atoi(cmp.Or(strings.TrimSpace(text), "0"))
	return number, err == nil
}
