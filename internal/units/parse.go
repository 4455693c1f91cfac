// Package units reads and writes quantities with their units.
package units

import (
	"fmt"
	"math"
	"math/big"
	"regexp"
	"strings"
	"time"

	"github.com/fairtail/fairtail/traces"
)

var quantity = regexp.MustCompile(`^\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?)\s*(.*?)\s*$`)

// A lower-case m is mega, as in tc: nobody means millibits.
var prefixes = map[string]int64{
	"": 1, "k": 1e3, "m": 1e6, "g": 1e9, "t": 1e12, "ki": 1 << 10, "mi": 1 << 20, "gi": 1 << 30, "ti": 1 << 40,
}

type suffix struct {
	text string
	bits int64
}

var (
	rateSuffixes = []suffix{
		{"bit/s", 1}, {"bits/s", 1}, {"bit", 1}, {"bits", 1}, {"bps", 1}, {"b/s", 1},
		{"B/s", 8}, {"Bps", 8}, {"byte/s", 8}, {"bytes/s", 8},
	}
	sizeSuffixes = []suffix{{"B", 8}, {"byte", 8}, {"bytes", 8}, {"bit", 1}, {"bits", 1}}
)

var timeUnits = map[string]time.Duration{
	"ns": time.Nanosecond, "us": time.Microsecond, "µs": time.Microsecond, "μs": time.Microsecond,
	"ms": time.Millisecond, "s": time.Second, "m": time.Minute, "min": time.Minute, "h": time.Hour, "d": 24 * time.Hour,
}

// parse returns the exact number in text, times the factor of its unit.
func parse(text, what, examples string, factor func(unit string) *big.Rat) (*big.Rat, error) {
	parts := quantity.FindStringSubmatch(text)
	if parts == nil {
		return nil, fmt.Errorf("%q is not a %s; write it like %s", text, what, examples)
	}
	if parts[2] == "" {
		return nil, fmt.Errorf("the %s %q has no unit; write it like %s", what, text, examples)
	}
	number, ok := new(big.Rat).SetString(parts[1])
	unit := factor(parts[2])
	if !ok || unit == nil {
		return nil, fmt.Errorf("the %s %q has the unknown unit %q; write it like %s", what, text, parts[2], examples)
	}
	return number.Mul(number, unit), nil
}

func inBytes(suffixes []suffix) func(string) *big.Rat {
	return func(unit string) *big.Rat {
		for _, s := range suffixes {
			if prefix, ok := strings.CutSuffix(unit, s.text); ok && prefixes[strings.ToLower(prefix)] > 0 {
				return big.NewRat(prefixes[strings.ToLower(prefix)]*s.bits, 8)
			}
		}
		return nil
	}
}

// ParseRate reads a rate such as 10Mbit, 10Mbit/s, 10Mbps or 2.5B/s.
func ParseRate(text string) (traces.Rate, error) {
	exact, err := parse(text, "rate", "10Mbit, 416kbit/s or 2.5MB/s", inBytes(rateSuffixes))
	if err != nil {
		return 0, err
	}
	rate, _ := exact.Float64()
	if size := math.Abs(rate); size > 1e18 || size < 1e-9 && exact.Sign() != 0 {
		return 0, fmt.Errorf("the rate %q is outside 1e-9 to 1e18 B/s; check its exponent", text)
	}
	return traces.Rate(rate), nil
}

// ParseSize reads a size such as 1500B, 64kB or 1MiB.
func ParseSize(text string) (traces.Size, error) {
	exact, err := parse(text, "size", "1500B, 64kB or 1MiB", inBytes(sizeSuffixes))
	if err != nil {
		return 0, err
	}
	if !exact.IsInt() || !exact.Num().IsInt64() {
		return 0, fmt.Errorf("the size %q is not a whole number of bytes below 8 EiB; round it", text)
	}
	return traces.Size(exact.Num().Int64()), nil
}

// ParseDuration reads a time such as 20ms, 2h, 1e9s or 1h30m, to the nearest nanosecond.
func ParseDuration(text string) (time.Duration, error) {
	exact, err := parse(text, "time", "20ms, 90s or 2h", func(unit string) *big.Rat {
		if length, ok := timeUnits[unit]; ok {
			return big.NewRat(int64(length), 1)
		}
		return nil
	})
	if err != nil {
		if compound, compoundErr := time.ParseDuration(text); compoundErr == nil {
			return compound, nil
		}
		return 0, err
	}
	rounded, _ := new(big.Int).SetString(exact.FloatString(0), 10)
	if !rounded.IsInt64() {
		return 0, fmt.Errorf("the time %q is above the limit of 292 years; check its unit", text)
	}
	return time.Duration(rounded.Int64()), nil
}
