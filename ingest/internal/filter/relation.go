package filter

import (
	"errors"
	"math"
	"regexp"
	"slices"
)

// comparisons holds the signs that make a relation. All numbers have 32 bits and no sign.
var comparisons = map[string]func(a, b uint32) bool{
	"=":  func(a, b uint32) bool { return a == b },
	"==": func(a, b uint32) bool { return a == b },
	"!=": func(a, b uint32) bool { return a != b },
	"<":  func(a, b uint32) bool { return a < b },
	"<=": func(a, b uint32) bool { return a <= b },
	">":  func(a, b uint32) bool { return a > b },
	">=": func(a, b uint32) bool { return a >= b },
}

// arithmeticPattern splits a token further. In a relation, "-", "/" and ":" are signs, except in names like tcp-syn.
var arithmeticPattern = regexp.MustCompile(`(?:tcp|icmp6?)-[a-z][a-z0-9]*|[\w.]+|[:/\\-]|.+`)

func splitSigns(tokens []string) (split []string) {
	for _, token := range tokens {
		split = append(split, arithmeticPattern.FindAllString(token, -1)...)
	}
	return split
}

// takeRelation removes and returns the tokens of the next term if that is a relation, and otherwise returns nil.
// It has to look ahead, since a parenthesis or a number can start any kind of term.
func (p *parser) takeRelation() (tokens []string) {
	isRelation := false
	end := 0
	for depth := 0; end < len(p.tokens); end++ {
		token := p.tokens[end]
		if depth == 0 && (token == ")" || operatorWords[token] != "") {
			break
		}
		switch {
		case token == "(":
			depth++
		case token == ")":
			depth--
		case depth == 0 && (token == "[" || token == "len" || comparisons[token] != nil):
			isRelation = true
		}
	}
	if !isRelation {
		return nil
	}
	tokens = splitSigns(p.tokens[:end])
	p.tokens = p.tokens[end:]
	return tokens
}

// relation compiles a comparison of two numbers. It matches only packets that have all the headers which it reads.
func (p *parser) relation(tokens []string) (Filter, error) {
	// The token that follows is there only for messages to name.
	r := relationParser{scanner: scanner{tokens: append(tokens, p.peek(0)), depth: p.depth}, inside: p.inside}
	left, err := r.arithmetic(loosest)
	if err != nil {
		return nil, err
	}
	compare := comparisons[r.peek(0)]
	if compare == nil {
		return nil, r.unexpected("a comparison such as != 0")
	}
	r.takeAny()
	right, err := r.arithmetic(loosest)
	if err != nil {
		return nil, err
	}
	if len(r.tokens) > 1 {
		return nil, r.unexpected("and, or or the end")
	}
	match := func(p *Packet) bool { return compare(left.of(p), right.of(p)) }
	for _, protocol := range r.protocolsRead {
		match = both(headers[protocol].exists, match)
	}
	return match, nil
}

// relationParser compiles the arithmetic on both sides of one relation.
type relationParser struct {
	scanner
	inside        encapsulation
	protocolsRead []string
}

// quantity is a number that may depend on the packet.
type quantity struct {
	of         func(p *Packet) uint32
	isConstant bool
}

func constant(value uint32) quantity {
	return quantity{of: func(*Packet) uint32 { return value }, isConstant: true}
}

// operator is a sign between two numbers. That of the higher precedence is applied first.
type operator struct {
	precedence int
	apply      func(a, b uint32) uint32
}

const (
	loosest = 0
	// tcpdump's grammar gives "%" and "^" no precedence. As a result they take one operand on their left,
	// and all that follows on their right: a * b % c + d is a * (b % (c + d)).
	noPrecedence = -1
)

var operators = map[string]operator{
	"|":  {1, func(a, b uint32) uint32 { return a | b }},
	"&":  {2, func(a, b uint32) uint32 { return a & b }},
	"<<": {3, func(a, b uint32) uint32 { return a << b }},
	">>": {3, func(a, b uint32) uint32 { return a >> b }},
	"+":  {4, func(a, b uint32) uint32 { return a + b }},
	"-":  {4, func(a, b uint32) uint32 { return a - b }},
	"*":  {5, func(a, b uint32) uint32 { return a * b }},
	"/":  {5, func(a, b uint32) uint32 { return a / b }},
	"%":  {noPrecedence, func(a, b uint32) uint32 { return a % b }},
	"^":  {noPrecedence, func(a, b uint32) uint32 { return a ^ b }},
}

// arithmetic reads operands for as long as the operators between them are above a precedence.
func (r *relationParser) arithmetic(above int) (quantity, error) {
	left, err := r.operand()
	for err == nil && operators[r.peek(0)].precedence > above {
		sign := r.takeAny()
		left, err = r.operation(left, sign, operators[sign].precedence)
	}
	return left, err
}

// operation reads the right side of an operator, and applies that.
func (r *relationParser) operation(left quantity, sign string, above int) (quantity, error) {
	right, err := r.arithmetic(above)
	if err != nil {
		return quantity{}, err
	}
	apply := operators[sign].apply
	divides := sign == "/" || sign == "%"
	if divides && right.isConstant && right.of(nil) == 0 {
		return quantity{}, errors.New("the filter divides by zero; check the numbers after / and %")
	}
	if left.isConstant && right.isConstant {
		return constant(apply(left.of(nil), right.of(nil))), nil
	}
	return quantity{of: func(p *Packet) uint32 {
		a, b := left.of(p), right.of(p)
		if divides && b == 0 {
			p.rejected = true
			return 0
		}
		return apply(a, b)
	}}, nil
}

// operand reads a number with its minus sign, and with any operator that has no precedence.
func (r *relationParser) operand() (quantity, error) {
	if err := r.enter(); err != nil {
		return quantity{}, err
	}
	defer r.leave()
	if r.take("-") != "" {
		return r.operation(constant(0), "-", math.MaxInt)
	}
	value, err := r.atom()
	if err != nil || operators[r.peek(0)].precedence != noPrecedence {
		return value, err
	}
	return r.operation(value, r.takeAny(), loosest)
}

// atom reads a number, a name for one, bytes of the packet, or arithmetic in parentheses.
func (r *relationParser) atom() (quantity, error) {
	token := r.peek(0)
	named, isNamed := namedNumbers[token]
	switch {
	case isNamed:
		r.takeAny()
		return constant(named), nil
	case startsWithDigit(token):
		number, err := r.number("number of 32 bits", math.MaxUint32)
		return constant(uint32(number)), err
	case r.take("len", "length") != "":
		return quantity{of: func(p *Packet) uint32 { return uint32(p.Wire) }}, nil
	case r.take("(") != "":
		value, err := r.arithmetic(loosest)
		if err == nil && r.take(")") == "" {
			err = r.unexpected("a closing parenthesis")
		}
		return value, err
	case r.peek(1) == "[":
		return r.load()
	default:
		return quantity{}, r.unexpected("a number, len, or bytes such as ip[1]")
	}
}

// needs notes that the relation reads a protocol's header.
func (r *relationParser) needs(protocol string) {
	if !slices.Contains(r.protocolsRead, protocol) {
		r.protocolsRead = append(r.protocolsRead, protocol)
	}
}
