package filter

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/ingest/internal/decode"
)

const supported = "host, net, port, portrange, src, dst, tcp, udp, sctp, icmp, icmp6, ip, ip6, arp, proto, vlan, dscp, less, greater, and, or, not"

var (
	protocolWords = []string{"ip", "ip6", "arp", "tcp", "udp", "sctp", "icmp", "icmp6"}
	kindWords     = []string{"host", "net", "port", "portrange", "proto"}
	otherWords    = []string{"src", "dst", "vlan", "dscp", "less", "greater", "and", "or", "not", "&&", "||", "!", "(", ")"}
)

type parser struct {
	tokens []string
	depth  int
	// last holds the qualifiers that a bare value takes over, as in "port 80 or 443".
	last qualifiers
	// tags counts the vlan keywords that are and-ed before this place; the next one means the tag after theirs.
	tags int
}

// qualifiers stand before a value, as in "tcp dst port".
type qualifiers struct{ protocol, direction, kind string }

func (p *parser) peek(ahead int) string {
	if ahead < len(p.tokens) {
		return p.tokens[ahead]
	}
	return ""
}

// take removes and returns the next token if it is one of the words, and else returns "".
func (p *parser) take(words ...string) string {
	word := p.peek(0)
	if word == "" || !slices.Contains(words, word) {
		return ""
	}
	p.tokens = p.tokens[1:]
	return word
}

func isKeyword(token string) bool {
	return slices.Contains(protocolWords, token) || slices.Contains(kindWords, token) || slices.Contains(otherWords, token)
}

func isValue(token string) bool {
	return token != "" && (token[0] >= '0' && token[0] <= '9' || strings.Contains(token, ":"))
}

func (p *parser) unexpected(wanted string) error {
	switch token := p.peek(0); {
	case token == "":
		return fmt.Errorf("the filter ends where %s should follow; complete it", wanted)
	case isKeyword(token) || isValue(token):
		return fmt.Errorf("%q stands where %s should; check the filter's order and parentheses", token, wanted)
	default:
		return fmt.Errorf("%q is not supported in a filter; use numbers, addresses and these words: %s", token, supported)
	}
}

// expression reads terms from left to right: in tcpdump, "and" binds no tighter than "or".
func (p *parser) expression() (Filter, error) {
	tagsBefore := p.tags
	match, err := p.term()
	for err == nil {
		join, tagsSoFar := all, p.tags
		switch p.take("and", "&&", "or", "||") {
		case "":
			return match, nil
		case "or", "||":
			join, p.tags = either, tagsBefore
		}
		var next Filter
		next, err = p.term()
		match, p.tags = join(match, next), max(p.tags, tagsSoFar)
	}
	return nil, err
}

func (p *parser) term() (Filter, error) {
	if p.depth++; p.depth > MaxNesting {
		return nil, fmt.Errorf("the filter is nested deeper than the limit of %d; remove parentheses or nots", MaxNesting)
	}
	defer func() { p.depth-- }()
	switch word := p.take("not", "!", "(", "less", "greater", "vlan", "dscp"); word {
	case "not", "!":
		tags := p.tags
		match, err := p.term()
		p.tags = tags
		return func(h *decode.Headers, wire int32) bool { return !match(h, wire) }, err
	case "(":
		outside := p.last
		match, err := p.expression()
		if err == nil && p.take(")") == "" {
			err = p.unexpected("a closing parenthesis")
		}
		p.last = outside
		return match, err
	case "less", "greater":
		p.last = qualifiers{}
		return p.length(word == "less")
	case "vlan":
		p.last = qualifiers{}
		return p.vlan()
	case "dscp":
		p.last = qualifiers{kind: word}
		return p.value()
	}
	return p.primitive()
}

func (p *parser) primitive() (Filter, error) {
	q := qualifiers{protocol: p.take(protocolWords...), direction: p.take("src", "dst")}
	if other := p.peek(1); q.direction != "" && (other == "src" || other == "dst") && other != q.direction {
		if join := p.take("and", "&&", "or", "||"); join != "" {
			p.take(other)
			if q.direction = ""; join == "and" || join == "&&" {
				q.direction = "both"
			}
			q.kind = "host"
		}
	}
	if kind := p.take(kindWords...); kind != "" {
		q.kind = kind
	} else if q.direction != "" {
		q.kind = "host"
	}
	switch {
	case q.kind != "":
		if err := q.check(); err != nil {
			return nil, err
		}
		if p.last = q; slices.Contains([]string{"(", "not", "!"}, p.peek(0)) {
			return p.term()
		}
	case q.protocol != "":
		p.last = qualifiers{}
		return protocolFilter(q.protocol), nil
	case p.last.kind == "" || !isValue(p.peek(0)) && p.last.kind != "dscp" && p.last.kind != "proto":
		return nil, p.unexpected("a word such as tcp, host or port")
	}
	return p.value()
}

func (q qualifiers) check() error {
	allowed := []string{"", "tcp", "udp", "sctp"}
	switch q.kind {
	case "host", "net":
		allowed = []string{"", "ip", "ip6", "arp"}
	case "proto":
		if allowed = []string{"", "ip", "ip6"}; q.direction != "" {
			return fmt.Errorf("proto has no direction; remove %s", q.direction)
		}
	}
	if !slices.Contains(allowed, q.protocol) {
		return fmt.Errorf("%s cannot stand before %s; write \"%[1]s and %[2]s …\"", q.protocol, q.kind)
	}
	return nil
}
