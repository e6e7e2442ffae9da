package cli

import (
	"github.com/spf13/pflag"

	"github.com/grantlog/grantlog/internal/jsonobject"
)

// givenFlags fills a patch with only the flags that are on the command line.
type givenFlags struct {
	flags  *pflag.FlagSet
	copies map[string]func()
}

func bind[T any](g *givenFlags, declare func(string, T, string) *T, field *jsonobject.Optional[T], name, usage string) {
	value := declare(name, *new(T), usage)
	g.whenGiven(name, func() { *field = jsonobject.Some(*value) })
}

func (g *givenFlags) whenGiven(name string, copyValue func()) {
	if g.copies == nil {
		g.copies = map[string]func(){}
	}
	g.copies[name] = copyValue
}

// copy fills the patch, once the command line is parsed.
func (g *givenFlags) copy() {
	for name, copyValue := range g.copies {
		if g.flags.Changed(name) {
			copyValue()
		}
	}
}
