// Package filter matches packets against a subset of tcpdump's filter language.
//
// [Parse] compiles an expression such as "udp and port 53" into a function of a packet's headers.
// The language is a part of that in tcpdump's manual page pcap-filter(7), with dscp added:
//
//	expression = term { ("and" | "or") term }
//	term       = "not" term | "(" expression ")" | ("less" | "greater") length
//	           | "vlan" [id] | "dscp" value | primitive
//	primitive  = [protocol] [direction] [kind] value | protocol
//
// A filter works on decoded headers, and not on offsets as tcpdump's does. So "tcp" also
// finds TCP behind VLAN tags, MPLS labels, PPPoE and IPv6 extension headers.
package filter

import (
	"errors"
	"fmt"
	"regexp"

	"github.com/fairtail/fairtail/ingest/internal/decode"
)

// These limit a filter's bytes and its depth. They are far above what people write.
const (
	MaxLength  = 64 << 10
	MaxNesting = 100
)

// Packet is what a filter sees.
type Packet struct {
	decode.Headers
	Data []byte // what was captured
	Wire int32  // the length that the capture records
}

// Filter reports whether a packet matches.
type Filter func(p *Packet) bool

// tokenPattern matches an operator, a word or value, or any other character, which the parser will refuse by name.
var tokenPattern = regexp.MustCompile(`&&|\|\||[()!]|[\w.:/\\-]+|\S`)

// Parse compiles an expression.
func Parse(text string) (Filter, error) {
	if len(text) > MaxLength {
		return nil, fmt.Errorf(
			"the filter is longer than the limit of %d bytes; use net and portrange to shorten it", MaxLength)
	}
	p := &parser{tokens: tokenPattern.FindAllString(text, -1)}
	if len(p.tokens) == 0 {
		return nil, errors.New("the filter is empty; write one such as 'udp and port 53'")
	}
	match, err := p.expression()
	if err != nil {
		return nil, err
	}
	if len(p.tokens) > 0 {
		return nil, p.unexpected("and, or or the end")
	}
	return match, nil
}

func both(a, b Filter) Filter {
	return func(p *Packet) bool { return a(p) && b(p) }
}

func either(a, b Filter) Filter {
	return func(p *Packet) bool { return a(p) || b(p) }
}
