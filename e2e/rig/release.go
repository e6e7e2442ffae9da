package rig

import "testing"

// Release is the path of another release's binary. The empty value is today's build.
type Release string

// Running is the installation as one release runs it, with no node in the test's
// process. Its commands and the nodes that it serves are that release's.
func (i *Installation) Running(t testing.TB, release Release) *Site {
	return &Site{Installation: i, T: t, release: release}
}
