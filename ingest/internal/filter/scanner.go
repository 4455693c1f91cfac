package filter

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// tokenPattern matches an operator, a word or value, or any other character, which the parser will refuse by name.
// A value keeps its punctuation, as 10.0.0.0/8 and 1-1023 do.
var tokenPattern = regexp.MustCompile(`&&|\|\||<<|>>|[<>=!]=|[\w.:/\\-]+|\S`)

// scanner holds the tokens that have not been read yet.
type scanner struct {
	tokens []string
	depth  int // how many rules of the grammar are open
}

// peek returns the token that is so many ahead of the next, or "" past the end.
func (s *scanner) peek(ahead int) string {
	if ahead < len(s.tokens) {
		return s.tokens[ahead]
	}
	return ""
}

// take removes and returns the next token if it is one of the words, and otherwise returns "".
func (s *scanner) take(words ...string) string {
	if !slices.Contains(words, s.peek(0)) {
		return ""
	}
	return s.takeAny()
}

// takeAny removes and returns the next token, or returns "" at the end.
func (s *scanner) takeAny() string {
	token := s.peek(0)
	if token != "" {
		s.tokens = s.tokens[1:]
	}
	return token
}

// word takes the next token, which must be there.
func (s *scanner) word(wanted string) (string, error) {
	if s.peek(0) == "" {
		return "", s.unexpected(wanted)
	}
	return s.takeAny(), nil
}

// number takes the next token, which must be a number.
func (s *scanner) number(what string, largest uint64) (uint64, error) {
	text, err := s.word("the " + what)
	if err != nil {
		return 0, err
	}
	return parseNumber(text, what, largest)
}

// parseNumber reads decimal, hexadecimal or, after a leading 0, octal, as tcpdump does.
func parseNumber(text, what string, largest uint64) (uint64, error) {
	number, err := strconv.ParseUint(text, 0, 64)
	onlyInGo := strings.ContainsAny(text, "_oO") || strings.HasPrefix(strings.ToLower(text), "0b")
	if err != nil || number > largest || onlyInGo {
		return 0, fmt.Errorf("%q is no %s; give a number from 0 to %d", text, what, largest)
	}
	return number, nil
}

// enter opens a rule that can hold itself. The caller closes it with leave.
func (s *scanner) enter() error {
	s.depth++
	if s.depth > MaxNesting {
		return fmt.Errorf("the filter is nested deeper than the limit of %d; remove parentheses or nots", MaxNesting)
	}
	return nil
}

func (s *scanner) leave() { s.depth-- }

// unexpected returns the error for a next token that is not what the grammar wants.
func (s *scanner) unexpected(wanted string) error {
	token := s.peek(0)
	remedy, isLeftOut := leftOut[token]
	switch {
	case token == "":
		return fmt.Errorf("the filter ends where %s should follow; complete it", wanted)
	case isLeftOut:
		return fmt.Errorf("%q is not supported in a filter; %s", token, remedy)
	case isName(token):
		return fmt.Errorf("%q is no word of a filter; use those in docs/filters.md, such as tcp, host or port", token)
	default:
		return fmt.Errorf("%q stands where %s should; check the filter's order and parentheses", token, wanted)
	}
}

// leftOut has the remedies for words that only tcpdump takes.
var leftOut = map[string]string{
	"gateway": "write 'ether host ADDRESS and not host ADDRESS'",
	"geneve":  "write 'udp dst port 6081', or use --inner to filter what it carries",
	"vxlan":   "write 'udp dst port 4789', or use --inner to filter what it carries",
	"ra":      "write addr1",
	"ta":      "write addr2",
}

// startsWithDigit reports whether a token looks like a number, or like a value that starts with one.
func startsWithDigit(token string) bool { return token != "" && token[0] >= '0' && token[0] <= '9' }

// isName reports whether a token is a word that the grammar has no use for, such as the name of a service.
func isName(token string) bool { return namePattern.MatchString(token) && !isKeyword(token) }

var namePattern = regexp.MustCompile(`^[\pL\\][^:]*$`)

// isValue reports whether a token can be a value: a number, an address or a name.
func isValue(token string) bool {
	return startsWithDigit(token) || strings.Contains(token, ":") || isName(token)
}
