package filter

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/ingest/internal/decode"
)

// supported lists the words of the language, for messages.
const supported = "host, net, port, portrange, src, dst, tcp, udp, sctp, icmp, icmp6, ip, ip6, arp, proto, " +
	"vlan, dscp, less, greater, and, or, not"

var (
	protocolWords = []string{"ether", "ip", "ip6", "arp", "tcp", "udp", "sctp", "icmp", "icmp6"}
	kindWords     = []string{"host", "net", "port", "portrange", "proto"}
	otherWords    = []string{
		"src", "dst", "vlan", "dscp", "less", "greater", "and", "or", "not", "&&", "||", "!", "(", ")",
	}
)

// parser compiles tokens by recursive descent, with a method for each rule of the grammar.
type parser struct {
	tokens []string // those not yet read
	depth  int      // how many terms are open
	// last holds the qualifiers that a bare value takes over, as 443 does in "port 80 or 443".
	last qualifiers
	// tags counts the vlan keywords that "and" joins to this place. As in tcpdump,
	// each means the next tag inward, so "vlan 3 and vlan 10" is VLAN 10 inside VLAN 3.
	tags int
}

// qualifiers stand before a value, as in "tcp dst port". Each may be "".
type qualifiers struct {
	protocol  string
	direction string // "src", "dst", bothDirections, or "" for either
	kind      string // what the value is, such as "port"
}

// bothDirections is the direction "src and dst".
const bothDirections = "both"

// peek returns the token that is so many ahead of the next, or "" past the end.
func (p *parser) peek(ahead int) string {
	if ahead < len(p.tokens) {
		return p.tokens[ahead]
	}
	return ""
}

// take removes and returns the next token if it is one of the words, and otherwise returns "".
func (p *parser) take(words ...string) string {
	if !slices.Contains(words, p.peek(0)) {
		return ""
	}
	return p.takeAny()
}

// takeAny removes and returns the next token, or returns "" at the end.
func (p *parser) takeAny() string {
	token := p.peek(0)
	if token != "" {
		p.tokens = p.tokens[1:]
	}
	return token
}

// takeOperator removes "and" or "or" in either spelling, and returns it as a word. Otherwise it returns "".
func (p *parser) takeOperator() string {
	if p.take("and", "&&") != "" {
		return "and"
	}
	if p.take("or", "||") != "" {
		return "or"
	}
	return ""
}

func isKeyword(token string) bool {
	return slices.Contains(protocolWords, token) || slices.Contains(kindWords, token) ||
		slices.Contains(otherWords, token)
}

// isValue reports whether a token looks like a number or an address.
func isValue(token string) bool {
	return token != "" && (token[0] >= '0' && token[0] <= '9' || strings.Contains(token, ":"))
}

// unexpected returns the error for a next token that is not what the grammar wants.
func (p *parser) unexpected(wanted string) error {
	token := p.peek(0)
	switch {
	case token == "":
		return fmt.Errorf("the filter ends where %s should follow; complete it", wanted)
	case isKeyword(token) || isValue(token):
		return fmt.Errorf("%q stands where %s should; check the filter's order and parentheses", token, wanted)
	default:
		return fmt.Errorf("%q is not supported in a filter; use numbers, addresses and these words: %s",
			token, supported)
	}
}

// expression joins terms from left to right. In tcpdump, "and" binds no tighter than "or".
func (p *parser) expression() (Filter, error) {
	tagsAtStart := p.tags
	match, err := p.term()
	if err != nil {
		return nil, err
	}
	for {
		operator := p.takeOperator()
		if operator == "" {
			return match, nil
		}
		tagsOnLeft := p.tags
		join := both
		if operator == "or" {
			join = either
			p.tags = tagsAtStart // An alternative starts again at the same tag.
		}
		right, err := p.term()
		if err != nil {
			return nil, err
		}
		match = join(match, right)
		p.tags = max(p.tags, tagsOnLeft)
	}
}

// term reads one operand of "and" or "or".
func (p *parser) term() (Filter, error) {
	p.depth++
	defer func() { p.depth-- }()
	if p.depth > MaxNesting {
		return nil, fmt.Errorf("the filter is nested deeper than the limit of %d; remove parentheses or nots",
			MaxNesting)
	}
	switch word := p.take("not", "!", "(", "less", "greater", "vlan", "dscp", "inbound", "outbound",
		"ifindex"); word {
	case "inbound":
		return goes(decode.Inbound), nil
	case "outbound":
		return goes(decode.Outbound), nil
	case "ifindex":
		return p.interfaceIndex()
	case "not", "!":
		return p.negation()
	case "(":
		return p.group()
	case "less", "greater":
		p.last = qualifiers{}
		return p.length(word == "less")
	case "vlan":
		p.last = qualifiers{}
		return p.vlan()
	case "dscp":
		p.last = qualifiers{kind: word}
		return p.value()
	default:
		return p.primitive()
	}
}

// negation reads the term after "not". A vlan keyword in it does not move later ones inward.
func (p *parser) negation() (Filter, error) {
	tags := p.tags
	match, err := p.term()
	if err != nil {
		return nil, err
	}
	p.tags = tags
	return func(p *Packet) bool { return !match(p) }, nil
}

// group reads what follows an opening parenthesis. Qualifiers inside it do not last beyond it.
func (p *parser) group() (Filter, error) {
	outside := p.last
	match, err := p.expression()
	if err != nil {
		return nil, err
	}
	if p.take(")") == "" {
		return nil, p.unexpected("a closing parenthesis")
	}
	p.last = outside
	return match, nil
}

// primitive reads qualifiers with a value, a protocol alone, or a value alone.
func (p *parser) primitive() (Filter, error) {
	q := p.qualifiers()
	switch {
	case q.kind != "":
		if err := q.check(); err != nil {
			return nil, err
		}
		p.last = q
		// In "port (80 or 443)" and "port not 80", the qualifiers apply to the values in a whole term.
		if next := p.peek(0); next == "(" || next == "not" || next == "!" {
			return p.term()
		}
		return p.value()
	case q.protocol == "ether":
		return nil, p.unexpected("host, src or dst")
	case q.protocol != "":
		p.last = qualifiers{}
		return protocolFilter(q.protocol), nil
	case p.last.admit(p.peek(0)):
		return p.value()
	default:
		return nil, p.unexpected("a word such as tcp, host or port")
	}
}

// qualifiers reads as many qualifiers as there are. A direction without a kind means a host.
func (p *parser) qualifiers() qualifiers {
	var q qualifiers
	q.protocol = p.take(protocolWords...)
	q.direction = p.take("src", "dst")
	if q.direction != "" {
		q.kind = "host"
		q.direction = p.joinedDirection(q.direction)
	}
	if kind := p.take(kindWords...); kind != "" {
		q.kind = kind
	}
	return q
}

// joinedDirection reads the rest of "src or dst" or "src and dst", if that follows the first word.
func (p *parser) joinedDirection(first string) string {
	second := p.peek(1)
	if second == first || second != "src" && second != "dst" {
		return first
	}
	operator := p.takeOperator()
	if operator == "" {
		return first
	}
	p.take(second)
	if operator == "and" {
		return bothDirections
	}
	return ""
}

// admit reports whether a token by itself can be one more value for the qualifiers.
func (q qualifiers) admit(token string) bool {
	switch q.kind {
	case "":
		return false
	case "dscp", "proto": // Their values may be names.
		return true
	default:
		return isValue(token)
	}
}

// check refuses qualifiers that do not go together, such as "tcp host".
func (q qualifiers) check() error {
	var allowed []string
	switch q.kind {
	case "host", "net":
		allowed = []string{"ether", "ip", "ip6", "arp"}
	case "proto":
		if q.direction != "" {
			return fmt.Errorf("proto has no direction; remove %s", q.direction)
		}
		allowed = []string{"ip", "ip6"}
	default:
		allowed = []string{"tcp", "udp", "sctp"}
	}
	if q.protocol != "" && !slices.Contains(allowed, q.protocol) {
		return fmt.Errorf("%s cannot stand before %s; write \"%[1]s and %[2]s …\"", q.protocol, q.kind)
	}
	return nil
}
