package core

import (
	"strings"

	"github.com/grantlog/grantlog/domain"
)

// searchText is the column "search" of a row that can be found by these texts.
func searchText(parts ...string) string { return domain.SearchText(strings.Join(parts, "\n")) }

// searchPatterns is for `search LIKE ALL`: a row must hold every word, in any order.
func searchPatterns(text string) []string {
	if !domain.Storable(text) {
		return []string{containing(text)}
	}
	patterns := []string{}
	for _, word := range strings.Fields(searchText(text)) {
		if word = strings.Trim(word, ","); word != "" { // As in "García, Ana".
			patterns = append(patterns, containing(word))
		}
	}
	return patterns
}

var likeEscaper = strings.NewReplacer(`\`, `\\`, `%`, `\%`, `_`, `\_`)

// containing is the LIKE pattern for a text. Text that Postgres would refuse matches nothing.
func containing(text string) string {
	if !domain.Storable(text) {
		return ""
	}
	return "%" + likeEscaper.Replace(text) + "%"
}
