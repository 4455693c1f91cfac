// Package filter matches packets against a subset of tcpdump's filter language.
//
// It works on decoded headers, not on offsets as tcpdump does, so "tcp" also
// finds TCP behind VLAN tags, MPLS labels, PPPoE and IPv6 extension headers.
package filter

import (
	"errors"
	"fmt"
	"regexp"

	"github.com/fairtail/fairtail/ingest/internal/decode"
)

// Limits, far above what people write.
const (
	MaxLength  = 64 << 10
	MaxNesting = 100
)

// Filter reports whether a packet, with the given length on the wire, matches.
type Filter func(h *decode.Headers, wire int32) bool

var tokenPattern = regexp.MustCompile(`&&|\|\||[()!]|[\w.:/\\-]+|\S`)

// Parse compiles an expression.
func Parse(text string) (Filter, error) {
	if len(text) > MaxLength {
		return nil, fmt.Errorf("the filter is longer than the limit of %d bytes; use net and portrange to shorten it", MaxLength)
	}
	p := &parser{tokens: tokenPattern.FindAllString(text, -1)}
	if len(p.tokens) == 0 {
		return nil, errors.New("the filter is empty; write one such as 'udp and port 53'")
	}
	match, err := p.expression()
	if err == nil && len(p.tokens) > 0 {
		err = p.unexpected("and, or or the end")
	}
	return match, err
}

func all(a, b Filter) Filter {
	return func(h *decode.Headers, wire int32) bool { return a(h, wire) && b(h, wire) }
}

func either(a, b Filter) Filter {
	return func(h *decode.Headers, wire int32) bool { return a(h, wire) || b(h, wire) }
}
