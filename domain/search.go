package domain

import (
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// plainLetters spells the letters that Unicode does not split into a base and an accent.
var plainLetters = strings.NewReplacer("ø", "o", "ł", "l", "đ", "d", "ð", "d", "ħ", "h", "ı", "i", "æ", "ae", "œ", "oe", "þ", "th", "’", "'")

// SearchText is text as a search compares it: without case or accents.
func SearchText(text string) string {
	unaccented := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFKD.String(text))
	return norm.NFC.String(plainLetters.Replace(cases.Fold().String(unaccented)))
}

// IsCalled reports whether the app has a name, whatever its case, accents and spacing.
func (a App) IsCalled(name string) bool {
	words := func(text string) string { return strings.Join(strings.Fields(SearchText(text)), " ") }
	return words(a.Name) == words(name)
}
