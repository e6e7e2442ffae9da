// Package timerslack, once imported, lets Linux end the process's sleeps up to
// half a millisecond late.
//
// Every call into libcrypto sets Go's monitor thread polling at 20 µs intervals,
// which under load cost some 7% of the CPU time; this halves it. A thread inherits
// its slack, and that one starts before any Go code runs, so only C can set it.
package timerslack
