package filter

import (
	"fmt"
	"math"
	"net/netip"
	"strings"

	"github.com/fairtail/fairtail/ingest/internal/decode"
)

// subnet is the addresses that equal base where mask has ones.
type subnet struct {
	base, mask decode.Address
	v6         bool
}

func (s subnet) holds(a decode.Address) bool {
	return a.High&s.mask.High == s.base.High && a.Low&s.mask.Low == s.base.Low
}

func (s *subnet) setLength(bits uint64) {
	if !s.v6 {
		bits += 96
	}
	s.mask = decode.Address{High: ^(uint64(math.MaxUint64) >> bits), Low: ^(uint64(math.MaxUint64) >> (max(bits, 64) - 64))}
}

// parseAddress also takes tcpdump's short forms, in which 192.168 is 192.168.0.0/16.
func parseAddress(text string) (s subnet, err error) {
	full, length := text, uint64(128)
	if s.v6 = strings.Contains(text, ":"); !s.v6 {
		parts := min(strings.Count(text, ".")+1, 4)
		full, length = text+strings.Repeat(".0", 4-parts), uint64(8*parts)
	}
	address, err := netip.ParseAddr(full)
	if err != nil {
		return s, fmt.Errorf("%q is no IP address, and names are not looked up; write it like 192.0.2.1 or 2001:db8::1", text)
	}
	s.base = decode.AddressOf(address)
	s.setLength(length)
	return s, nil
}

func (p *parser) subnet(kind, text string) (subnet, error) {
	address, length, hasLength := strings.Cut(text, "/")
	s, err := parseAddress(address)
	switch {
	case err != nil:
		return s, err
	case kind == "host" && (hasLength || !s.v6 && strings.Count(address, ".") < 3):
		return s, fmt.Errorf("%q is a network, not a host; write net before it", text)
	case hasLength:
		longest := uint64(32)
		if s.v6 {
			longest = 128
		}
		var bits uint64
		bits, err = parseNumber(length, "prefix length", longest)
		s.setLength(bits)
	case kind == "net" && !s.v6 && p.take("mask") != "":
		var mask subnet
		mask, err = parseAddress(p.take(p.peek(0)))
		s.mask = mask.base
	}
	if err == nil && !s.holds(s.base) {
		err = fmt.Errorf("%q has bits set outside its mask; give the network's own address", text)
	}
	return s, err
}

func (p *parser) addressFilter(q qualifiers, text string) (Filter, error) {
	s, err := p.subnet(q.kind, text)
	if err == nil && q.protocol != "" && s.v6 != (q.protocol == "ip6") {
		err = fmt.Errorf("%q is no address of %s; remove that word", text, q.protocol)
	}
	return all(
		func(h *decode.Headers, _ int32) bool {
			return s.v6 && h.Network == decode.IPv6 || !s.v6 && (h.Network == decode.IPv4 || h.IsARP)
		},
		q.directed(
			func(h *decode.Headers, _ int32) bool { return s.holds(h.Source) },
			func(h *decode.Headers, _ int32) bool { return s.holds(h.Destination) },
		),
	), err
}
