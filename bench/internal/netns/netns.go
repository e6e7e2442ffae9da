// Package netns runs a benchmark where it can reach nothing but itself.
package netns

import (
	"bytes"
	"net"
	"slices"
)

// Inside reports whether this process has no network interface but loopback.
func Inside() bool {
	interfaces, err := net.Interfaces()
	return err == nil && !slices.ContainsFunc(interfaces, func(i net.Interface) bool { return i.Flags&net.FlagLoopback == 0 && !stub(i) })
}

// stub recognises the dead tunnels that some kernels put in every namespace.
func stub(i net.Interface) bool {
	return i.Flags&net.FlagUp == 0 && len(bytes.Trim(i.HardwareAddr, "\x00")) == 0
}
