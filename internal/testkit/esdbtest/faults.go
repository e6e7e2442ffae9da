package esdbtest

import "slices"

// Fault is a mishap that strikes one call.
type Fault int

const (
	// LostAnswer stores an append, then breaks the connection.
	LostAnswer Fault = iota
	// CommitTimeout stores an append, then answers that it timed out.
	CommitTimeout
	// NoPosition answers an append as if it repeated an expired event.
	NoPosition
	// OpaqueError fails a read of $all as a position inside a record would.
	OpaqueError
	// StrayMessage answers a read of $all with a message that panics the client.
	StrayMessage
	// InstantDrop drops a subscription as soon as it is confirmed.
	InstantDrop
)

// Inject makes each fault strike the next call that it can.
func (d *Double) Inject(faults ...Fault) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.faults = append(d.faults, faults...)
}

// PendingFaults counts the injected faults that have not struck yet.
func (d *Double) PendingFaults() int {
	d.mu.Lock()
	defer d.mu.Unlock()
	return len(d.faults)
}

func (d *Double) strikes(fault Fault) bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	i := slices.Index(d.faults, fault)
	if i >= 0 {
		d.faults = slices.Delete(d.faults, i, i+1)
	}
	return i >= 0
}
