package filter

import (
	"fmt"
	"math"
	"net/netip"
	"strings"

	"github.com/fairtail/fairtail/ingest/internal/decode"
)

// The lengths of addresses.
const (
	ipv4Parts = 4 // numbers between the dots
	ipv4Bits  = 32
	ipv6Bits  = 128
)

// subnet is the set of addresses that equal base in the bits where mask has ones.
type subnet struct {
	base, mask decode.Address
	v6         bool
}

func (s subnet) holds(a decode.Address) bool {
	return a.High&s.mask.High == s.base.High && a.Low&s.mask.Low == s.base.Low
}

// setPrefixLength makes the mask cover the first bits of an address.
func (s *subnet) setPrefixLength(bits uint64) {
	if !s.v6 {
		bits += ipv6Bits - ipv4Bits // An IPv4 address is the lowest 32 of the 128 bits.
	}
	leadingOnes := func(n uint64) uint64 { return ^(uint64(math.MaxUint64) >> n) }
	s.mask = decode.Address{High: leadingOnes(bits), Low: leadingOnes(max(bits, 64) - 64)}
}

// parseAddress reads an address, or one of tcpdump's short forms, in which 192.168 is 192.168.0.0/16.
func parseAddress(text string) (subnet, error) {
	s := subnet{v6: strings.Contains(text, ":")}
	full := text
	length := uint64(ipv6Bits)
	if !s.v6 {
		parts := min(strings.Count(text, ".")+1, ipv4Parts)
		full += strings.Repeat(".0", ipv4Parts-parts)
		length = uint64(8 * parts)
	}
	address, err := netip.ParseAddr(full)
	if err != nil {
		return subnet{}, fmt.Errorf(
			"%q is no IP address, and names are not looked up; write it like 192.0.2.1 or 2001:db8::1", text)
	}
	s.base = decode.AddressOf(address)
	s.setPrefixLength(length)
	return s, nil
}

// subnet reads the value after host or net. A net may be 10.1, 10.1.0.0/16 or 10.1.0.0 mask 255.255.0.0.
func (p *parser) subnet(kind, text string) (subnet, error) {
	for strings.HasSuffix(text, "/") && startsWithDigit(p.peek(0)) || strings.HasPrefix(p.peek(0), "/") {
		text += p.takeAny() // Spaces may stand around the slash.
	}
	address, length, hasLength := strings.Cut(text, "/")
	s, err := parseAddress(address)
	if err != nil {
		return subnet{}, err
	}
	isShort := !s.v6 && strings.Count(address, ".")+1 < ipv4Parts
	switch {
	case kind == "host" && (hasLength || isShort):
		return subnet{}, fmt.Errorf("%q is a network, not a host; write net before it", text)
	case hasLength:
		longest := uint64(ipv4Bits)
		if s.v6 {
			longest = ipv6Bits
		}
		bits, err := parseNumber(length, "prefix length", longest)
		if err != nil {
			return subnet{}, err
		}
		s.setPrefixLength(bits)
	case kind == "net" && !s.v6 && p.peek(0) == "mask":
		p.takeAny()
		mask, err := parseAddress(p.takeAny())
		if err != nil {
			return subnet{}, err
		}
		s.mask = mask.base
	}
	if !s.holds(s.base) {
		return subnet{}, fmt.Errorf("%q has bits set outside its mask; give the network's own address", text)
	}
	return s, nil
}

// addressFilter matches a host or a net. As in tcpdump, an IPv4 address also matches in ARP messages.
func (p *parser) addressFilter(q qualifiers, text string) (Filter, error) {
	s, err := p.subnet(q.kind, text)
	if err != nil {
		return nil, err
	}
	if q.protocol != "" && s.v6 != (q.protocol == "ip6") {
		return nil, fmt.Errorf("%q is no address of %s; remove that word", text, q.protocol)
	}
	sameVersion := func(p *Packet) bool {
		if s.v6 {
			return p.Network == decode.IPv6
		}
		return p.Network == decode.IPv4 || p.IsARP
	}
	source := func(p *Packet) bool { return s.holds(p.Source) }
	destination := func(p *Packet) bool { return s.holds(p.Destination) }
	return both(sameVersion, q.directed(source, destination)), nil
}
