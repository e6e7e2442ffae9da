package userfile

import (
	"context"
	"errors"
	"runtime"
	"strings"
	"testing"

	"github.com/grantlog/grantlog/domain"
)

func allocatedBy(work func()) int {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return int(after.TotalAlloc - before.TotalAlloc)
}

func TestAHostileFileCostsLittleMoreThanItsSize(t *testing.T) {
	const good, object = "\nada@old.example\n", `{"email": "ada@old.example"}` + "\n"
	for name, c := range map[string]struct{ content, want string }{
		"a row of commas":       {"email\n" + strings.Repeat(",", 5<<20) + good, "2: is over the limit of 1 MiB for one row\n3: ada@old.example"},
		"rows of commas":        {"email" + strings.Repeat("\n"+strings.Repeat(",", 1<<19), 4) + good, "5: is over the limit of 16384 cells for one row\n6: ada@old.example"},
		"a long cell in quotes": {"email\n\"a\n" + strings.Repeat("a", 2<<20) + `"` + good, "2: is over the limit of 1 MiB for one row\n4: ada@old.example"},
		"only commas":           {strings.Repeat(",", 5<<20), "has no header with an email column: row 1 is over the limit of 64 KiB"},
		"blank lines":           {"email" + strings.Repeat("\n", 1<<20) + good, "1048578: ada@old.example"},
		"a long object":         {object + `{"groups": "` + strings.Repeat(",", 2<<20) + `"}`, "2: is over the limit of 1 MiB for one row"},
		"lists in lists":        {object + strings.Repeat("[", 1<<20), "2: is not a valid JSON object"},
		"realms in realms":      {strings.Repeat(`{"users":[`, 4000) + strings.Repeat("]}", 4000), "1: has lists inside each other at line 1, past the limit of 5"},
	} {
		var got string
		allocated := allocatedBy(func() { got = describe(c.content) })
		if !strings.Contains(got, c.want) {
			t.Errorf("%s: got %.200q, want %q", name, got, c.want)
		}
		if most := 12*len(c.content) + 16<<20; allocated > most {
			t.Errorf("%s: %d bytes took %d, want at most %d", name, len(c.content), allocated, most)
		}
	}
}

func TestReadingStopsAtTooManyBadRowsAndWithItsContext(t *testing.T) {
	const object = `{"email": "x"}` + "\n"
	for _, content := range []string{"email\n" + strings.Repeat("x\n", 9), strings.Repeat(object, 9), "title\n" + strings.Repeat(object, 9)} {
		ctx, cancel := context.WithCancel(t.Context())
		checked := 0
		_, err := Read(ctx, []byte(content), Options{Check: func(a domain.ForeignAccount) (domain.ForeignAccount, error) {
			checked++
			cancel()
			return a, nil
		}})
		if cancel(); !errors.Is(err, context.Canceled) || checked != 1 {
			t.Errorf("%.20q: got %v after %d rows", content, err, checked)
		}
	}
	const want = "has too many bad rows: row 100002 passes the limit of 100000. The first is row 2: email "
	if got := describe("email\n" + strings.Repeat("x\n", 1<<20)); !strings.HasPrefix(got, want) {
		t.Errorf("got %.200q, want %q", got, want)
	}
}
