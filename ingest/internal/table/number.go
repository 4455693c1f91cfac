package table

import (
	"errors"
	"math"
	"math/bits"
)

// Number is a decimal number as it was written: ±digits × 10^exponent.
// A float64 would lose the nanoseconds of a timestamp of this century.
type Number struct {
	digits   uint64
	exponent int
	negative bool
	// Mark is the decimal mark, '.' or ',', or 0 if there was none.
	Mark byte
	// Groupable means that the mark could also be a thousands separator, as in 1,234 or 12.000.
	Groupable bool
}

// ErrRange means that a number does not fit an int64.
var ErrRange = errors.New("the number is too large")

// isDigit needs one comparison, because a byte below '0' wraps round to a large one.
func isDigit(c byte) bool { return c-'0' <= 9 }

// ParseNumber reads a number such as 12, -0.5, 0,5 or 1.2e-3. It keeps 19 significant digits.
func ParseNumber(text []byte) (n Number, ok bool) {
	at := 0
	if len(text) > 0 && (text[0] == '-' || text[0] == '+') {
		n.negative = text[0] == '-'
		at++
	}
	start := at
	markAt := 0
	for ; at < len(text); at++ {
		c := text[at]
		if (c == '.' || c == ',') && n.Mark == 0 {
			n.Mark = c
			markAt = at
			continue
		}
		if !isDigit(c) {
			break
		}
		if n.digits < 1e18 {
			n.digits = n.digits*10 + uint64(c-'0')
		} else {
			n.exponent++ // There is no room for this digit, so only its place counts.
		}
	}
	if n.Mark != 0 {
		before, after := markAt-start, at-markAt-1 // digits on each side of the mark
		n.exponent -= after
		n.Groupable = after == 3 && at == len(text) && before >= 1 && before <= 3 && text[start] != '0'
	}
	if noDigits := at == start || at == start+1 && n.Mark != 0; noDigits {
		return n, false
	}
	if at == len(text) {
		return n, true
	}
	exponent, ok := parseExponent(text[at:])
	n.exponent += exponent
	return n, ok
}

// parseExponent reads the end of a number, such as e-3.
func parseExponent(text []byte) (exponent int, ok bool) {
	const largest = 9999 // far beyond any float64, and safe from overflow
	if len(text) < 2 || text[0] != 'e' && text[0] != 'E' {
		return 0, false
	}
	text = text[1:]
	sign := 1
	switch text[0] {
	case '-':
		sign = -1
		text = text[1:]
	case '+':
		text = text[1:]
	}
	for _, c := range text {
		if !isDigit(c) {
			return 0, false
		}
		exponent = min(exponent*10+int(c-'0'), largest)
	}
	return sign * exponent, len(text) > 0
}

// powersOfTen holds all that fit a uint64.
var powersOfTen = func() (powers [20]uint64) {
	powers[0] = 1
	for i := 1; i < len(powers); i++ {
		powers[i] = powers[i-1] * 10
	}
	return powers
}()

// Scaled returns the number times 10^power, rounded to the nearest integer, and whether that needed no rounding.
func (n Number) Scaled(power int) (value int64, exact bool, err error) {
	if n.digits == 0 {
		return 0, true, nil
	}
	power += n.exponent
	var digits uint64
	switch {
	case power >= len(powersOfTen):
		return 0, false, ErrRange
	case power >= 0:
		var overflow uint64
		overflow, digits = bits.Mul64(n.digits, powersOfTen[power])
		if overflow > 0 {
			return 0, false, ErrRange
		}
		exact = true
	case -power >= len(powersOfTen):
		return 0, false, nil
	default:
		divisor := powersOfTen[-power]
		digits = n.digits / divisor
		rest := n.digits % divisor
		exact = rest == 0
		if rest >= divisor/2 {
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
	if n.exponent < 0 {
		value /= math.Pow10(-n.exponent)
	} else if n.digits != 0 { // The power may be infinite, and 0 times that is NaN.
		value *= math.Pow10(n.exponent)
	}
	if n.negative {
		return -value
	}
	return value
}

// IsNegative reports whether the number is below 0.
func (n Number) IsNegative() bool { return n.negative && n.digits != 0 }

// IsWhole reports whether the number is an integer that fits an int64.
func (n Number) IsWhole() bool {
	_, exact, _ := n.Scaled(0)
	return exact
}
