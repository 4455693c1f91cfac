// Package filter matches packets against tcpdump's filter language.
//
// [Parse] compiles an expression such as "udp and port 53" into a function of a packet.
// The language is most of that in tcpdump's manual page pcap-filter(7), with dscp added:
//
//	expression = term { ("and" | "or") term }
//	term       = "not" term | "(" expression ")" | relation | keyword [value] | primitive
//	primitive  = [protocol] [direction] [kind] value | [protocol] ("broadcast" | "multicast") | protocol
//	relation   = arithmetic comparison arithmetic
//	arithmetic = operand { operator operand }
//	operand    = number | "len" | protocol "[" arithmetic [":" size] "]" | "-" operand | "(" arithmetic ")"
//
// A filter works on decoded headers, and not on fixed offsets as tcpdump's does. So "tcp" also
// finds TCP behind VLAN tags, MPLS labels, PPPoE and IPv6 extension headers.
// docs/filters.md lists all differences.
package filter

import (
	"errors"
	"fmt"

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
	// Device is the name that the file gives the packet's interface, or "". A pseudo-header's name outranks it.
	Device string

	// rejected is set by a test that needs bytes which were not captured, or divides by zero.
	// As in tcpdump, the packet then fails the whole filter, whatever "not" or "or" stands around that test.
	rejected bool
}

// Filter reports whether a packet matches. It uses the packet as scratch space, and keeps no state of its own.
type Filter func(p *Packet) bool

// Parse compiles an expression.
func Parse(text string) (Filter, error) {
	if len(text) > MaxLength {
		return nil, fmt.Errorf(
			"the filter is longer than the limit of %d bytes; use net and portrange to shorten it", MaxLength)
	}
	p := &parser{scanner: scanner{tokens: tokenPattern.FindAllString(text, -1)}}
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
	return func(p *Packet) bool {
		p.rejected = false
		return match(p) && !p.rejected
	}, nil
}

func both(a, b Filter) Filter {
	return func(p *Packet) bool { return a(p) && b(p) }
}

func either(a, b Filter) Filter {
	return func(p *Packet) bool { return a(p) || b(p) }
}
