package filter

import (
	"slices"

	"github.com/fairtail/fairtail/ingest/internal/decode"
)

var (
	// keywords start the terms that take no qualifiers.
	keywords = []string{
		"less", "greater", "vlan", "mpls", "pppoes", "inbound", "outbound", "ifindex", "ifname", "on",
		"type", "subtype", "dir",
	}
	otherWords = []string{"and", "or", "not", "src", "dst", "dscp", "broadcast", "multicast", "len", "length"}
)

func isKeyword(token string) bool {
	return isProtocolWord(token) || slices.Contains(keywords, token) || slices.Contains(kindWords, token) ||
		slices.Contains(addressWords, token) || slices.Contains(otherWords, token)
}

// parser compiles tokens by recursive descent, with a method for each rule of the grammar.
type parser struct {
	scanner
	// last holds the qualifiers that a bare value takes over, as 443 does in "port 80 or 443".
	last   qualifiers
	inside encapsulation
}

// encapsulation counts the keywords that "and" joins to a place in the filter. As in tcpdump,
// each leads one header further in, so "vlan 3 and vlan 10" is VLAN 10 inside VLAN 3.
type encapsulation struct{ vlan, mpls, pppoes int }

func deeper(a, b encapsulation) encapsulation {
	return encapsulation{vlan: max(a.vlan, b.vlan), mpls: max(a.mpls, b.mpls), pppoes: max(a.pppoes, b.pppoes)}
}

// operatorWords gives the word for each spelling of the operators that join terms.
var operatorWords = map[string]string{"and": "and", "&&": "and", "or": "or", "||": "or"}

// expression joins terms from left to right. In tcpdump, "and" binds no tighter than "or".
func (p *parser) expression() (Filter, error) {
	atStart := p.inside
	match, err := p.term()
	if err != nil {
		return nil, err
	}
	for operatorWords[p.peek(0)] != "" {
		onLeft := p.inside
		join := both
		if operatorWords[p.takeAny()] == "or" {
			join = either
			p.inside = atStart // An alternative starts again at the same header.
		}
		right, err := p.term()
		if err != nil {
			return nil, err
		}
		match = join(match, right)
		p.inside = deeper(p.inside, onLeft)
	}
	return match, nil
}

// term reads one operand of "and" or "or".
func (p *parser) term() (Filter, error) {
	if err := p.enter(); err != nil {
		return nil, err
	}
	defer p.leave()
	if p.take("not", "!") != "" {
		return p.negation()
	}
	if tokens := p.takeRelation(); tokens != nil {
		p.last = qualifiers{}
		return p.relation(tokens)
	}
	if p.take("(") != "" {
		return p.group()
	}
	if p.take("dscp") != "" {
		p.last = qualifiers{kind: "dscp"}
		return p.value()
	}
	if slices.Contains(linkWords, p.peek(0)) && slices.Contains(wirelessWords, p.peek(1)) {
		p.takeAny() // "wlan type data" is the same as "type data".
	}
	if word := p.take(keywords...); word != "" {
		p.last = qualifiers{}
		return p.keyword(word)
	}
	return p.primitive()
}

// negation reads the term after "not". A keyword in it does not lead later ones further in.
func (p *parser) negation() (Filter, error) {
	inside := p.inside
	match, err := p.term()
	if err != nil {
		return nil, err
	}
	p.inside = inside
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

// keyword reads what follows one of the keywords.
func (p *parser) keyword(word string) (Filter, error) {
	switch word {
	case "less", "greater":
		return p.length(word == "less")
	case "vlan":
		return p.vlan()
	case "mpls":
		return p.mpls()
	case "pppoes":
		return p.pppoes()
	case "inbound":
		return goes(decode.Inbound), nil
	case "outbound":
		return goes(decode.Outbound), nil
	case "ifindex":
		return p.interfaceIndex()
	case "ifname", "on":
		return p.interfaceName()
	default:
		return p.frameControl(word)
	}
}
