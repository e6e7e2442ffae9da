package outbound

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"unicode"
)

// ParseRanges reads CIDR ranges and single addresses, separated by commas or spaces.
func ParseRanges(text string) ([]netip.Prefix, error) {
	var ranges []netip.Prefix
	for _, item := range strings.FieldsFunc(text, func(r rune) bool { return r == ',' || unicode.IsSpace(r) }) {
		prefix, err := netip.ParsePrefix(item)
		if addr, notAddr := netip.ParseAddr(item); notAddr == nil && addr.Zone() == "" {
			prefix, err = addr.Prefix(addr.BitLen())
		}
		if err != nil {
			return nil, fmt.Errorf("%q is neither an IP address nor a range such as 10.0.0.0/8", item)
		}
		ranges = append(ranges, unmapped(prefix.Masked()))
	}
	return ranges, nil
}

// unmapped writes ::ffff:10.0.0.0/104 as 10.0.0.0/8, the form in which addresses are compared.
func unmapped(prefix netip.Prefix) netip.Prefix {
	const mappingBits = 96
	if prefix.Addr().Is4In6() {
		return netip.PrefixFrom(prefix.Addr().Unmap(), prefix.Bits()-mappingBits)
	}
	return prefix
}

var (
	globalUnicast6 = netip.MustParsePrefix("2000::/3")
	nat64          = netip.MustParsePrefix("64:ff9b::/96")

	notPublic = []netip.Prefix{
		netip.MustParsePrefix("0.0.0.0/8"),        // This network
		netip.MustParsePrefix("10.0.0.0/8"),       // Private
		netip.MustParsePrefix("100.64.0.0/10"),    // Carrier-grade NAT
		netip.MustParsePrefix("127.0.0.0/8"),      // Loopback
		netip.MustParsePrefix("168.63.129.16/32"), // Azure's host agent, which only looks public
		netip.MustParsePrefix("169.254.0.0/16"),   // Link-local, with the clouds' metadata services
		netip.MustParsePrefix("172.16.0.0/12"),    // Private
		netip.MustParsePrefix("192.0.0.0/24"),     // Protocol assignments
		netip.MustParsePrefix("192.0.2.0/24"),     // Documentation
		netip.MustParsePrefix("192.88.99.0/24"),   // 6to4 relays
		netip.MustParsePrefix("192.168.0.0/16"),   // Private
		netip.MustParsePrefix("198.18.0.0/15"),    // Benchmarking
		netip.MustParsePrefix("198.51.100.0/24"),  // Documentation
		netip.MustParsePrefix("203.0.113.0/24"),   // Documentation
		netip.MustParsePrefix("224.0.0.0/3"),      // Multicast, reserved and broadcast
		netip.MustParsePrefix("2001::/23"),        // Protocol assignments, with Teredo
		netip.MustParsePrefix("2001:db8::/32"),    // Documentation
		netip.MustParsePrefix("2002::/16"),        // 6to4, which can wrap any IPv4 address
		netip.MustParsePrefix("3fff::/20"),        // Documentation
	}
)

func within(ranges []netip.Prefix, addr netip.Addr) bool {
	return slices.ContainsFunc(ranges, func(prefix netip.Prefix) bool { return prefix.Contains(addr) })
}

// permitted judges an IPv4 address by itself, however IPv6 spells it.
func permitted(addr netip.Addr, allowed []netip.Prefix) bool {
	switch addr = addr.Unmap(); {
	case within(allowed, addr):
		return true
	case nat64.Contains(addr):
		return permitted(netip.AddrFrom4([4]byte(addr.AsSlice()[12:])), allowed)
	}
	return (addr.Is4() || globalUnicast6.Contains(addr)) && !within(notPublic, addr)
}
