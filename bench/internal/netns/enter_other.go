//go:build !linux

package netns

import (
	"errors"
	"os/exec"
)

// Isolate makes the command fail to start.
func Isolate(cmd *exec.Cmd) { cmd.Err = errors.New("network namespaces need Linux") }

// RaiseLoopback has nothing to do.
func RaiseLoopback() error { return nil }
