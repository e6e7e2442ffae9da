package journal

import "github.com/go-json-experiment/json"

// Unmarshal reads JSON that we stored. Rebuilds and look-ups spend much of their
// time here, and the coming encoding/json/v2 reads in one pass where v1 takes two.
func Unmarshal(stored []byte, into any) error { return json.Unmarshal(stored, into) }
