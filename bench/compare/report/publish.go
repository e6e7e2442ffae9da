package report

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

const (
	beginMark = "<!-- The benchmark writes everything from here… -->\n"
	endMark   = "<!-- …to here. -->\n"
	chartFile = "images/performance.svg"
)

// Publish replaces the marked part of a page with the results, and writes the chart that it shows.
func Publish(r Results, page string) error {
	old, err := os.ReadFile(page)
	if err != nil {
		return err
	}
	before, rest, begins := strings.Cut(string(old), beginMark)
	_, after, ends := strings.Cut(rest, endMark)
	if !begins || !ends {
		return fmt.Errorf("%s lacks the lines %q and %q", page, beginMark, endMark)
	}
	if err := os.WriteFile(filepath.Join(filepath.Dir(page), chartFile), []byte(r.chart()), 0o644); err != nil {
		return err
	}
	section := "\n![CPU time per operation of Grantlog and its peers](" + chartFile + ")\n\n" + r.Markdown() + "\n"
	return os.WriteFile(page, []byte(before+beginMark+section+endMark+after), 0o644)
}
