package domain

import (
	"slices"
	"time"
)

// Scope is an entry of the catalogue.
type Scope struct {
	Name          string `json:"name"`
	Description   string `json:"description"`
	NeedsApproval bool   `json:"needs_approval"`
	Deprecated    bool   `json:"deprecated"`
}

// ScopeDefined adds a scope to the catalogue or replaces its entry. Scopes are
// deprecated, never removed, because grants go on naming them.
type ScopeDefined Scope

// ErrScopeUnknown refuses a name that is not in the catalogue.
var ErrScopeUnknown = Refuse(NotFound, "there is no such scope")

var catalogueEvents = []Event{ScopeDefined{}}

var builtInScopes = []Scope{
	{Name: ScopeOpenID, Description: "Confirm who you are"},
	{Name: ScopeProfile, Description: "See your name and picture"},
	{Name: ScopeEmail, Description: "See your email address"},
	{Name: ScopeOffline, Description: "Keep this access while you are away"},
	{Name: ScopeGitHub, Description: "See your linked GitHub profile"},
	{Name: ScopeKey, Description: "See the public key that identifies you"},
	{Name: ScopeGroups, Description: "See which groups you are in"},
	{Name: ScopeAdmin, Description: "Administer this server, but only as itself and never as you", NeedsApproval: true},
}

// Catalogue is every scope that an app can have.
type Catalogue struct {
	Defined []Scope `json:"defined,omitempty"`
	// Provided comes with the dialects that are on. It is never stored.
	Provided []Scope `json:"-"`
}

// Evolve folds one event into the state.
func (c Catalogue) Evolve(event Event, _ time.Time) Catalogue {
	if e, ok := event.(ScopeDefined); ok {
		c.Defined = putScope(slices.Clone(c.Defined), Scope(e))
	}
	return c
}

func putScope(scopes []Scope, scope Scope) []Scope {
	if i := indexOfScope(scopes, scope.Name); i >= 0 {
		scopes[i] = scope
		return scopes
	}
	return append(scopes, scope)
}

func indexOfScope(scopes []Scope, name string) int {
	return slices.IndexFunc(scopes, func(s Scope) bool { return s.Name == name })
}

// All lists the built-in scopes, then the others in the order they were defined.
func (c Catalogue) All() []Scope {
	all := slices.Concat(builtInScopes, c.Provided)
	for _, scope := range c.Defined {
		all = putScope(all, scope)
	}
	return all
}

// Offered lists the scopes that new requests can ask for.
func (c Catalogue) Offered() []Scope {
	return slices.DeleteFunc(c.All(), func(s Scope) bool { return s.Deprecated })
}

// Find returns a scope's entry.
func (c Catalogue) Find(name string) (Scope, bool) {
	for _, scopes := range [][]Scope{c.Defined, builtInScopes, c.Provided} {
		if i := indexOfScope(scopes, name); i >= 0 {
			return scopes[i], true
		}
	}
	return Scope{Name: name, Description: name}, false
}

// Entry is Find on a catalogue that was folded from the log, and so lacks the provided scopes.
func (c Catalogue) Entry(name string, provided []Scope) Scope {
	c.Provided = provided
	scope, _ := c.Find(name)
	return scope
}

// Describe returns the entries of the named scopes.
func (c Catalogue) Describe(names Scopes) []Scope {
	described := make([]Scope, len(names))
	for i, name := range names {
		described[i], _ = c.Find(name)
	}
	return described
}

// Add is Define for a scope that must be new. An exact repeat is no error.
func (c Catalogue) Add(scope Scope) ([]Event, error) {
	if current, found := c.Find(scope.Name); found && current != scope {
		return nil, Refuse(Conflict, "the catalogue has %s already: change it instead", scope.Name)
	}
	return c.Define(scope)
}

// Define adds or changes a scope.
func (c Catalogue) Define(scope Scope) ([]Event, error) {
	problems := FieldErrors{}
	problems.check("name", scopeNameProblem(scope.Name))
	problems.check("description", requiredLineProblem(scope.Description, maxName))
	if scope.Name == ScopeAdmin && !scope.NeedsApproval {
		problems.check("needs_approval", "must stay on for "+ScopeAdmin)
	}
	if scope.Name == ScopeOpenID && scope.Deprecated {
		problems.check("deprecated", "must stay off for "+ScopeOpenID)
	}
	if err := problems.orNil(); err != nil {
		return nil, err
	}
	if current, found := c.Find(scope.Name); found && current == scope {
		return nil, nil
	}
	return one(ScopeDefined(scope)), nil
}

func (c Catalogue) where(names Scopes, matches func(Scope) bool) Scopes {
	var found Scopes
	for _, scope := range c.Describe(names) {
		if matches(scope) {
			found = append(found, scope.Name)
		}
	}
	return found
}

func (c Catalogue) needingApproval(names Scopes) Scopes {
	return c.where(names, func(s Scope) bool { return s.NeedsApproval })
}

// deprecated also counts the scopes of a dialect that has been turned off.
func (c Catalogue) deprecated(names Scopes) Scopes {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		scope, found := c.Find(name)
		return found && !scope.Deprecated
	})
}

// additionProblem checks scopes that an app is about to gain.
func (c Catalogue) additionProblem(added Scopes) string {
	if problem := added.problem(); problem != "" {
		return problem
	}
	for _, name := range added {
		if scope, found := c.Find(name); !found {
			return "names " + name + ", which is not in the scope catalogue"
		} else if scope.Deprecated {
			return "names " + name + ", which is deprecated"
		}
	}
	return ""
}
