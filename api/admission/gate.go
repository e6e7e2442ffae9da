// Package admission limits how many requests a node works on, and keeps slow clients from using up that limit.
//
// A request has a slot only while the node works for it. While it waits for its client, or for a
// service behind the guard, it is in a waiting room instead, which is limited by memory. A full room
// cuts off those who wait, and never refuses a newcomer, or slow clients could still shut others out.
package admission

import (
	"errors"
	"sync/atomic"
)

const (
	// The room has this much for each slot, so that as many calls can wait for the guard's services as there are slots.
	roomPerSlot  = 96 << 10
	smallestRoom = 1024 * roomPerSlot
)

// ErrNoSlot is the error of reading a body that arrived while every slot was taken.
var ErrNoSlot = errors.New("every slot is taken")

// Gate has a node's slots and its waiting room.
type Gate struct {
	slots   int64
	working atomic.Int64
	room    *room
}

// New returns a gate with a number of slots.
func New(slots int) *Gate {
	return &Gate{slots: int64(slots), room: newRoom(max(slots*roomPerSlot, smallestRoom))}
}

// Load is what a gate holds now.
type Load struct {
	// Working counts the slots in use, and Waiting those who are in the room.
	Working, Waiting int
	// CutOff counts all whom the room has ever cut off.
	CutOff int
}

// Load reads the gate.
func (g *Gate) Load() Load {
	g.room.mu.Lock()
	defer g.room.mu.Unlock()
	return Load{Working: int(g.working.Load()), Waiting: len(g.room.waiters), CutOff: g.room.cutOff}
}
