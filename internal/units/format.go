package units

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/fairtail/fairtail/traces"
)

// ExactRate writes a rate that [ParseRate] reads back unchanged.
func ExactRate(rate traces.Rate) string {
	return strconv.FormatFloat(float64(rate)*8, 'f', -1, 64) + "bit/s"
}

// ExactSize writes a size that [ParseSize] reads back unchanged.
func ExactSize(size traces.Size) string { return fmt.Sprintf("%dB", size) }

// ExactDuration writes a time that [ParseDuration] reads back unchanged.
func ExactDuration(d time.Duration) string {
	seconds := big.NewRat(int64(d), 1e9).FloatString(9)
	seconds = strings.TrimRight(seconds, "0")
	return strings.TrimSuffix(seconds, ".") + "s"
}

// scale is a unit in which a value can be shown. Each list of them rises.
type scale struct {
	size float64
	unit string
}

var (
	rateScales = []scale{{1, "bit/s"}, {1e3, "kbit/s"}, {1e6, "Mbit/s"}, {1e9, "Gbit/s"}, {1e12, "Tbit/s"}}
	sizeScales = []scale{{1, "B"}, {1e3, "kB"}, {1e6, "MB"}, {1e9, "GB"}, {1e12, "TB"}}
	timeScales = []scale{
		{1e-9, "ns"}, {1e-6, "µs"}, {1e-3, "ms"}, {1, "s"}, {3600, "h"}, {day.Seconds(), "d"}, {year.Seconds(), "y"},
	}
)

// Rate writes a rate for people, to three digits.
func Rate(rate traces.Rate) string { return withUnit(float64(rate)*8, rateScales) }

// Bytes writes a size for people, to three digits.
func Bytes(bytes float64) string { return withUnit(bytes, sizeScales) }

// Seconds writes a time for people, to three digits.
func Seconds(seconds float64) string {
	if seconds == 0 {
		return "0 s"
	}
	return withUnit(seconds, timeScales)
}

// withUnit writes a value in the largest unit of which it has at least 1 after rounding. So 999,900 B is 1 MB.
func withUnit(value float64, scales []scale) string {
	const roundsToOne = 0.9995
	chosen := scales[0]
	for _, s := range scales {
		if math.Abs(value) >= s.size*roundsToOne {
			chosen = s
		}
	}
	return Number(value/chosen.size) + " " + chosen.unit
}

// Number writes a number to three digits. From a thousand to a million, it writes all whole digits.
func Number(value float64) string {
	if size := math.Abs(value); size >= 999.5 && size < 1e6 {
		return strconv.FormatFloat(value, 'f', 0, 64)
	}
	return strconv.FormatFloat(value, 'g', 3, 64)
}

// Percent writes a fraction as a percentage, to three digits, or to two where it is tiny.
func Percent(fraction float64) string {
	if fraction > 0 && fraction < 1e-4 {
		return strconv.FormatFloat(100*fraction, 'g', 2, 64) + "%"
	}
	return Number(100*fraction) + "%"
}

// Digits writes a count, which is never negative, with thousands separators.
func Digits[T int | int64](n T) string {
	digits := strconv.FormatInt(int64(n), 10)
	for at := len(digits) - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}

// Count writes a count and its noun, such as "1 flow" or "1,200 flows".
func Count[T int | int64](n T, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Digits(n) + " " + noun
}
