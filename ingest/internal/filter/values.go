package filter

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/google/gopacket/layers"

	"github.com/fairtail/fairtail/ingest/internal/decode"
)

// The largest values that the headers' fields hold.
const (
	maxVLAN     = 4095
	maxDSCP     = 63
	maxProtocol = 255
	maxPort     = 65535
)

// word takes the next token, which must be there.
func (p *parser) word(wanted string) (string, error) {
	if p.peek(0) == "" {
		return "", p.unexpected(wanted)
	}
	return p.takeAny(), nil
}

// parseNumber reads decimal, hexadecimal or, after a leading 0, octal, as tcpdump does.
func parseNumber(text, what string, largest uint64) (uint64, error) {
	number, err := strconv.ParseUint(text, 0, 64)
	onlyInGo := strings.ContainsAny(text, "_oO") // as in 1_000 and 0o17
	if err != nil || number > largest || onlyInGo {
		return 0, fmt.Errorf("%q is no %s; give a number from 0 to %d", text, what, largest)
	}
	return number, nil
}

// number takes the next token, which must be a number.
func (p *parser) number(what string, largest uint64) (uint64, error) {
	text, err := p.word("a " + what)
	if err != nil {
		return 0, err
	}
	return parseNumber(text, what, largest)
}

// length reads the number after less or greater. As in tcpdump, both include the length itself.
func (p *parser) length(atMost bool) (Filter, error) {
	limit, err := p.number("length", math.MaxInt32)
	if err != nil {
		return nil, err
	}
	if atMost {
		return func(p *Packet) bool { return p.Wire <= int32(limit) }, nil
	}
	return func(p *Packet) bool { return p.Wire >= int32(limit) }, nil
}

// vlan reads the optional id after vlan.
func (p *parser) vlan() (Filter, error) {
	tag := p.tags
	p.tags++
	if !isValue(p.peek(0)) {
		return func(p *Packet) bool { return int(p.Tags) > tag }, nil
	}
	id, err := p.number("VLAN id", maxVLAN)
	if err != nil {
		return nil, err
	}
	return func(p *Packet) bool { return int(p.Tags) > tag && p.VLAN[tag] == uint16(id) }, nil
}

// value reads a value for the latest qualifiers.
func (p *parser) value() (Filter, error) {
	q := p.last
	text, err := p.word("a value for " + q.kind)
	if err != nil {
		return nil, err
	}
	if q.protocol == "ether" {
		return macFilter(q, text)
	}
	var match Filter
	switch q.kind {
	case "dscp":
		match, err = dscpFilter(text)
	case "proto":
		match, err = protoFilter(text)
	case "port", "portrange":
		match, err = portFilter(q, text)
	default:
		match, err = p.addressFilter(q, text)
	}
	if err != nil {
		return nil, err
	}
	if q.protocol != "" {
		return both(protocolFilter(q.protocol), match), nil
	}
	return match, nil
}

// protocolFilter matches one of protocolWords.
func protocolFilter(name string) Filter {
	switch name {
	case "ip":
		return func(p *Packet) bool { return p.Network == decode.IPv4 }
	case "ip6":
		return func(p *Packet) bool { return p.Network == decode.IPv6 }
	case "arp":
		return func(p *Packet) bool { return p.EtherType == layers.EthernetTypeARP }
	case "icmp":
		return both(protocolFilter("ip"), isProtocol(layers.IPProtocolICMPv4))
	case "icmp6":
		return both(protocolFilter("ip6"), isProtocol(layers.IPProtocolICMPv6))
	default:
		number, _ := decode.ProtocolNumber(name)
		return isProtocol(number)
	}
}

// isProtocol matches the protocol that the IP header names, or the one after any extension headers.
func isProtocol(number layers.IPProtocol) Filter {
	return func(p *Packet) bool {
		return p.IsIP() && (p.Protocol == number || p.NextHeader == number)
	}
}

// protoFilter matches the value after proto: a number or a name. tcpdump wants a backslash before some names.
func protoFilter(text string) (Filter, error) {
	if number, ok := decode.ProtocolNumber(strings.TrimPrefix(text, `\`)); ok {
		return isProtocol(number), nil
	}
	number, err := parseNumber(text, "known protocol", maxProtocol)
	if err != nil {
		return nil, err
	}
	return isProtocol(layers.IPProtocol(number)), nil
}

// parseDSCP reads a code point's name, such as ef, or its number.
func parseDSCP(text string) (uint8, error) {
	for code := range uint8(maxDSCP + 1) {
		if strings.EqualFold(text, decode.DSCPName(code)) {
			return code, nil
		}
	}
	code, err := parseNumber(text, "code point", maxDSCP)
	return uint8(code), err
}

func dscpFilter(text string) (Filter, error) {
	code, err := parseDSCP(text)
	if err != nil {
		return nil, err
	}
	return func(p *Packet) bool { return p.IsIP() && p.DSCP == code }, nil
}

// portFilter matches a port, or a range of ports whose ends may be in either order.
func portFilter(q qualifiers, text string) (Filter, error) {
	first, last, isRange := strings.Cut(text, "-")
	if !isRange || q.kind == "port" {
		first, last = text, text
	}
	a, err := parseNumber(first, "port", maxPort)
	if err != nil {
		return nil, err
	}
	b, err := parseNumber(last, "port", maxPort)
	if err != nil {
		return nil, err
	}
	low := uint16(min(a, b))
	width := uint16(max(a, b)) - low
	// One comparison tests both ends, because for a port below low the difference wraps round to a large number.
	source := func(p *Packet) bool { return p.SourcePort-low <= width }
	destination := func(p *Packet) bool { return p.DestinationPort-low <= width }
	return both(hasPorts, q.directed(source, destination)), nil
}

// hasPorts matches the protocols whose ports tcpdump reads, if the ports were captured.
func hasPorts(p *Packet) bool {
	return p.HasPorts && (p.Protocol == layers.IPProtocolTCP || p.Protocol == layers.IPProtocolUDP ||
		p.Protocol == layers.IPProtocolSCTP)
}

// directed combines a test of the source and a test of the destination, as the direction says.
func (q qualifiers) directed(source, destination Filter) Filter {
	switch q.direction {
	case "src":
		return source
	case "dst":
		return destination
	case bothDirections:
		return both(source, destination)
	default:
		return either(source, destination)
	}
}
