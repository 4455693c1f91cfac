package filter

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/ingest/internal/decode"
)

// qualifiers stand before a value, as in "tcp dst port". Each may be "".
type qualifiers struct {
	protocol  string
	direction string // such as "src" or "src and dst"; none is the same as "src or dst"
	kind      string // what the value is, such as "port"
}

var kindWords = []string{"host", "net", "port", "portrange", "proto", "protochain"}

// primitive reads qualifiers with a value, a protocol alone, or a value alone.
func (p *parser) primitive() (Filter, error) {
	q := p.qualifiers()
	next := p.peek(0)
	switch {
	case q.kind != "":
		if err := q.check(); err != nil {
			return nil, err
		}
		p.last = q
		// In "port (80 or 443)" and "port not 80", the qualifiers apply to the values in a whole term.
		if next == "(" || next == "not" || next == "!" {
			return p.term()
		}
		return p.value()
	case next == "broadcast" || next == "multicast":
		p.last = qualifiers{}
		return groupAddressFilter(q.protocol, p.takeAny())
	case q.protocol == "ether":
		return nil, p.unexpected("host, src, dst, proto, broadcast or multicast")
	case q.protocol != "":
		p.last = qualifiers{}
		return protocols[q.protocol], nil
	case p.last.kind != "" && isValue(next):
		return p.value()
	default:
		return nil, p.unexpected("a word such as tcp, host or port")
	}
}

// qualifiers reads as many qualifiers as there are. A direction without a kind means a host.
func (p *parser) qualifiers() qualifiers {
	var q qualifiers
	if p.take(linkWords...) != "" {
		q.protocol = "ether"
	} else if protocols[p.peek(0)] != nil {
		q.protocol = p.takeAny()
	}
	q.direction = p.direction()
	if q.direction != "" {
		q.kind = "host"
	}
	if kind := p.take(kindWords...); kind != "" {
		q.kind = kind
	}
	return q
}

// direction reads "src", "dst", the two joined by "and" or "or", or the number of an 802.11 address.
func (p *parser) direction() string {
	first := p.take("src", "dst")
	if first == "" {
		return p.take(addressWords...)
	}
	operator, second := operatorWords[p.peek(0)], p.peek(1)
	if operator == "" || second == first || second != "src" && second != "dst" {
		return first
	}
	p.tokens = p.tokens[2:]
	return "src " + operator + " dst"
}

// check refuses qualifiers that do not go together, such as "tcp host".
func (q qualifiers) check() error {
	if slices.Contains(addressWords, q.direction) && (q.protocol != "ether" || q.kind != "host") {
		return fmt.Errorf("%s is an address of 802.11; write it like 'wlan %[1]s 02:00:5e:10:00:01'", q.direction)
	}
	if strings.HasPrefix(q.kind, "proto") && q.direction != "" {
		return fmt.Errorf("%s has no direction; remove %s", q.kind, q.direction)
	}
	if q.protocol != "" && !slices.Contains(protocolsBefore[q.kind], q.protocol) {
		return fmt.Errorf("%s cannot stand before %s; write \"%[1]s and %[2]s …\"", q.protocol, q.kind)
	}
	return nil
}

// protocolsBefore lists the protocols that can qualify each kind of value.
var protocolsBefore = map[string][]string{
	"host":       {"ether", "ip", "ip6", "arp", "rarp"},
	"net":        {"ip", "ip6", "arp", "rarp"},
	"port":       {"tcp", "udp", "sctp"},
	"portrange":  {"tcp", "udp", "sctp"},
	"proto":      {"ether", "ip", "ip6"},
	"protochain": {"ip", "ip6"},
}

// value reads a value for the latest qualifiers.
func (p *parser) value() (Filter, error) {
	q := p.last
	text, err := p.word("a value for " + q.kind)
	if err != nil {
		return nil, err
	}
	var match Filter
	switch {
	case q.protocol == "ether" && q.kind == "proto":
		return p.etherProtoFilter(text)
	case q.protocol == "ether":
		return macFilter(q, text)
	case q.kind == "dscp":
		match, err = dscpFilter(text)
	case q.kind == "proto" || q.kind == "protochain":
		match, err = protoFilter(text)
	case q.kind == "port" || q.kind == "portrange":
		match, err = portFilter(q, text)
	default:
		match, err = p.addressFilter(q, text)
	}
	if err != nil {
		return nil, err
	}
	if q.protocol != "" {
		return both(protocols[q.protocol], match), nil
	}
	return match, nil
}

// directed combines a test of the source and a test of the destination, as the direction says.
func (q qualifiers) directed(source, destination Filter) Filter {
	switch q.direction {
	case "src":
		return source
	case "dst":
		return destination
	case "src and dst":
		return both(source, destination)
	default:
		return either(source, destination)
	}
}

// length reads the number after less or greater. As in tcpdump, both include the length itself.
func (p *parser) length(atMost bool) (Filter, error) {
	limit, err := p.number("length", math.MaxUint32)
	if err != nil {
		return nil, err
	}
	if atMost {
		return func(p *Packet) bool { return uint64(p.Wire) <= limit }, nil
	}
	return func(p *Packet) bool { return uint64(p.Wire) >= limit }, nil
}

// maxDSCP is the largest code point.
const maxDSCP = 63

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
