package outbound

import (
	"fmt"
	"net/netip"
	"strings"
	"testing"
)

func ranges(t *testing.T, text string) []netip.Prefix {
	t.Helper()
	parsed, err := ParseRanges(text)
	if err != nil {
		t.Fatal(err)
	}
	return parsed
}

func TestPermitted(t *testing.T) {
	for _, c := range []struct {
		name, allowed, addresses string
		want                     bool
	}{
		{"public", "", "11.0.0.1 100.128.0.1 172.32.0.1 223.255.255.254 2a00::1 ::ffff:11.0.0.1 64:ff9b::11.0.0.1", true},
		{"this machine", "", "0.0.0.0 0.1.2.3 127.0.0.1 127.255.0.9 :: ::1", false},
		{"private", "", "10.1.2.3 172.16.0.1 172.31.255.255 192.168.1.1 100.64.0.1 fc00::1 fd12::1 fec0::1", false},
		{"link-local", "", "169.254.0.1 169.254.255.254 fe80::1 fe80::1%eth0", false},
		{"special", "", "192.0.0.8 192.0.2.1 198.19.0.1 224.0.0.1 240.0.0.1 255.255.255.255 ff02::1 2001:db8::1 2001:db8::1%eth0", false},
		{"IPv4 inside IPv6", "", "::ffff:127.0.0.1 ::10.0.0.1 64:ff9b::10.0.0.1 64:ff9b:1::1 2002:a00:1:: 2001::1", false},
		{"in an allowed range", "10.1.0.0/16 ::1", "10.1.2.3 ::ffff:10.1.2.3 64:ff9b::10.1.2.3 ::1 11.0.0.1", true},
		{"beside an allowed range", "10.1.0.0/16 ::1", "10.2.0.1 127.0.0.1", false},
	} {
		for address := range strings.FieldsSeq(c.addresses) {
			if got := permitted(netip.MustParseAddr(address), ranges(t, c.allowed)); got != c.want {
				t.Errorf("%s: permitted(%s) = %t", c.name, address, got)
			}
		}
	}
}

func TestParseRanges(t *testing.T) {
	got := fmt.Sprint(ranges(t, " 10.1.2.3/8,127.0.0.1\n::1, ::ffff:192.168.0.0/112,"))
	if want := "[10.0.0.0/8 127.0.0.1/32 ::1/128 192.168.0.0/16]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	for _, bad := range []string{"localhost", "true", "10.0.0.0/33", "10.0.0", "fe80::1%eth0"} {
		if _, err := ParseRanges("10.0.0.0/8," + bad); err == nil || !strings.Contains(err.Error(), bad) {
			t.Errorf("%s: error = %v, want one that names it", bad, err)
		}
	}
}
