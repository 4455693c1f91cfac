package filter

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/google/gopacket/layers"

	"github.com/fairtail/fairtail/ingest/internal/decode"
)

func (p *parser) word(wanted string) (string, error) {
	if p.peek(0) == "" {
		return "", p.unexpected(wanted)
	}
	return p.take(p.peek(0)), nil
}

// parseNumber reads decimal, hexadecimal or, after a leading 0, octal, as tcpdump does.
func parseNumber(text, what string, largest uint64) (uint64, error) {
	number, err := strconv.ParseUint(text, 0, 64)
	if err != nil || number > largest || strings.ContainsAny(text, "_oO") {
		return 0, fmt.Errorf("%q is no %s; give a number from 0 to %d", text, what, largest)
	}
	return number, nil
}

func (p *parser) number(what string, largest uint64) (uint64, error) {
	text, err := p.word("a " + what)
	if err != nil {
		return 0, err
	}
	return parseNumber(text, what, largest)
}

func (p *parser) length(atMost bool) (Filter, error) {
	limit, err := p.number("length", math.MaxInt32)
	if atMost {
		return func(_ *decode.Headers, wire int32) bool { return wire <= int32(limit) }, err
	}
	return func(_ *decode.Headers, wire int32) bool { return wire >= int32(limit) }, err
}

func (p *parser) vlan() (Filter, error) {
	tag := p.tags
	if p.tags++; !isValue(p.peek(0)) {
		return func(h *decode.Headers, _ int32) bool { return int(h.Tags) > tag }, nil
	}
	id, err := p.number("VLAN id", 4095)
	return func(h *decode.Headers, _ int32) bool { return int(h.Tags) > tag && h.VLAN[tag] == uint16(id) }, err
}

// value reads what the latest qualifiers are about.
func (p *parser) value() (Filter, error) {
	q := p.last
	text, err := p.word("a value for " + q.kind)
	if err != nil {
		return nil, err
	}
	var match Filter
	switch q.kind {
	case "dscp":
		return dscpFilter(text)
	case "proto":
		match, err = protoFilter(text)
	case "port", "portrange":
		match, err = portFilter(q, text)
	default:
		match, err = p.addressFilter(q, text)
	}
	if q.protocol != "" {
		match = all(protocolFilter(q.protocol), match)
	}
	return match, err
}

func protocolFilter(name string) Filter {
	switch name {
	case "ip":
		return func(h *decode.Headers, _ int32) bool { return h.Network == decode.IPv4 }
	case "ip6":
		return func(h *decode.Headers, _ int32) bool { return h.Network == decode.IPv6 }
	case "arp":
		return func(h *decode.Headers, _ int32) bool { return h.EtherType == layers.EthernetTypeARP }
	}
	number, _ := decode.ProtocolNumber(name)
	switch match := isProtocol(number); name {
	case "icmp":
		return all(protocolFilter("ip"), match)
	case "icmp6":
		return all(protocolFilter("ip6"), match)
	default:
		return match
	}
}

func isProtocol(number layers.IPProtocol) Filter {
	return func(h *decode.Headers, _ int32) bool {
		return h.IsIP() && (h.Protocol == number || h.NextHeader == number)
	}
}

func protoFilter(text string) (Filter, error) {
	if number, ok := decode.ProtocolNumber(strings.TrimPrefix(text, `\`)); ok {
		return isProtocol(number), nil
	}
	number, err := parseNumber(text, "known protocol", 255)
	return isProtocol(layers.IPProtocol(number)), err
}

func dscpFilter(text string) (Filter, error) {
	code, err := parseNumber(text, "code point", 63)
	for named := range uint8(64) {
		if strings.EqualFold(text, decode.DSCPName(named)) {
			code, err = uint64(named), nil
		}
	}
	return func(h *decode.Headers, _ int32) bool { return h.IsIP() && h.DSCP == uint8(code) }, err
}

func portFilter(q qualifiers, text string) (Filter, error) {
	first, last, isRange := strings.Cut(text, "-")
	if !isRange || q.kind == "port" {
		first, last = text, text
	}
	a, err := parseNumber(first, "port", math.MaxUint16)
	if err != nil {
		return nil, err
	}
	b, err := parseNumber(last, "port", math.MaxUint16)
	low, width := uint16(min(a, b)), uint16(max(a, b)-min(a, b))
	return all(
		func(h *decode.Headers, _ int32) bool {
			return h.HasPorts && (h.Protocol == layers.IPProtocolTCP || h.Protocol == layers.IPProtocolUDP || h.Protocol == layers.IPProtocolSCTP)
		},
		q.directed(
			func(h *decode.Headers, _ int32) bool { return h.SourcePort-low <= width },
			func(h *decode.Headers, _ int32) bool { return h.DestinationPort-low <= width },
		),
	), err
}

func (q qualifiers) directed(source, destination Filter) Filter {
	switch q.direction {
	case "src":
		return source
	case "dst":
		return destination
	case "both":
		return all(source, destination)
	}
	return either(source, destination)
}
