package ui

import "testing"

func TestEveryPageParses(t *testing.T) {
	u := &UI{}
	if err := u.parseTemplates(); err != nil || len(u.pages) == 0 {
		t.Fatalf("found %d pages, with %v", len(u.pages), err)
	}
	for name, parse := range u.pages {
		if page, err := parse(); err != nil || page == nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}
