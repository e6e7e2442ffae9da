package wire

import "maps"

// Entered returns the parameters as someone entered them. In place of an uploaded file it has only a mark that there was one.
func (p *Params) Entered() map[string][]string {
	entered := maps.Clone(p.values)
	for _, name := range p.uploads {
		if len(entered[name]) > 0 {
			entered[name] = []string{"uploaded"}
		}
	}
	return entered
}

// Restore puts back what Entered returned, over any parameters of the same names.
func (p *Params) Restore(entered map[string][]string) { maps.Copy(p.values, entered) }
