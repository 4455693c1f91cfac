package table

import (
	"errors"
	"math"
	"math/bits"
)

// Number is a decimal number as it was written. A float64 would lose the
// nanoseconds of a timestamp of this century.
type Number struct {
	digits   uint64
	exponent int // of 10
	negative bool
	// Mark is the decimal mark, '.' or ',', or 0 if there was none.
	Mark byte
	// Groupable means that the mark could also be a thousands separator, as in 1,234 or 12.000.
	Groupable bool
}

// ErrRange means that a number does not fit an int64.
var ErrRange = errors.New("the number is too large")

// ParseNumber reads a number such as 12, -0.5, 0,5 or 1.2e-3.
func ParseNumber(text []byte) (n Number, ok bool) {
	at := 0
	if len(text) > 0 && (text[0] == '-' || text[0] == '+') {
		n.negative, at = text[0] == '-', 1
	}
	start, markAt := at, 0
	for ; at < len(text); at++ {
		c := text[at]
		if (c == '.' || c == ',') && n.Mark == 0 {
			n.Mark, markAt = c, at
			continue
		}
		if c-'0' > 9 {
			break
		}
		if n.digits < 1e18 {
			n.digits = n.digits*10 + uint64(c-'0')
		} else {
			n.exponent++
		}
	}
	if n.Mark != 0 {
		n.exponent -= at - markAt - 1
		n.Groupable = len(text)-markAt == 4 && at == len(text) && markAt > start && markAt-start <= 3 && text[start] != '0'
	}
	if at == start || at == start+1 && n.Mark != 0 {
		return n, false
	}
	if at == len(text) {
		return n, true
	}
	exponent, ok := parseExponent(text[at:])
	n.exponent += exponent
	return n, ok
}

func parseExponent(text []byte) (exponent int, ok bool) {
	if len(text) < 2 || text[0]|0x20 != 'e' {
		return 0, false
	}
	sign := 1
	switch text = text[1:]; text[0] {
	case '-':
		sign, text = -1, text[1:]
	case '+':
		text = text[1:]
	}
	for _, c := range text {
		if c-'0' > 9 {
			return 0, false
		}
		exponent = min(exponent*10+int(c-'0'), 9999)
	}
	return sign * exponent, len(text) > 0
}

var powersOfTen = func() (powers [20]uint64) {
	powers[0] = 1
	for i := 1; i < len(powers); i++ {
		powers[i] = powers[i-1] * 10
	}
	return powers
}()

// Scaled returns the number times 10^power, rounded to the nearest integer, and whether it was one already.
func (n Number) Scaled(power int) (value int64, exact bool, err error) {
	digits, exact := n.digits, true
	switch power += n.exponent; {
	case digits == 0:
	case power >= len(powersOfTen):
		return 0, false, ErrRange
	case power >= 0:
		var high uint64
		if high, digits = bits.Mul64(digits, powersOfTen[power]); high > 0 {
			return 0, false, ErrRange
		}
	case -power >= len(powersOfTen):
		digits, exact = 0, false
	default:
		divisor := powersOfTen[-power]
		rest := digits % divisor
		if digits, exact = digits/divisor, rest == 0; rest >= divisor/2 {
			digits++
		}
	}
	if digits >= math.MaxInt64 {
		return 0, false, ErrRange
	}
	if n.negative {
		return -int64(digits), exact, nil
	}
	return int64(digits), exact, nil
}

// Float returns the number, to within a rounding or two.
func (n Number) Float() float64 {
	value := float64(n.digits)
	switch {
	case n.digits == 0:
	case n.exponent < 0:
		value /= math.Pow10(-n.exponent)
	default:
		value *= math.Pow10(n.exponent)
	}
	if n.negative {
		return -value
	}
	return value
}

// IsWhole reports whether the number is an integer that fits an int64.
func (n Number) IsWhole() bool {
	_, exact, _ := n.Scaled(0)
	return exact
}
