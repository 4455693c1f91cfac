// Package units reads and writes rates, sizes and times with their units.
//
// The Parse functions read what a user typed, such as "1.1Mbit". They compute with fractions,
// and round only once, at the end. The Exact functions write text that they read back unchanged,
// for stored scenarios. The others, such as [Rate] and [Bytes], write three digits for people.
// The Parse functions read those too, so that any figure in the output can be given to a flag.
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

// numberAndUnit splits a quantity. The exponent has at most three digits, so that an exact fraction stays small.
// The blank may be of any width, as in text that was copied from a web page.
var numberAndUnit = regexp.MustCompile(`^\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?)[\s\p{Zs}]*(.*?)\s*$`)

// prefixes are matched in any case. So m is mega, as in tc: nobody means millibits.
var prefixes = map[string]int64{
	"": 1, "k": 1e3, "m": 1e6, "g": 1e9, "t": 1e12,
	"ki": 1 << 10, "mi": 1 << 20, "gi": 1 << 30, "ti": 1 << 40,
}

// baseUnit is a unit of rate or size without its prefix. Its case matters, since b is a bit and B is a byte.
type baseUnit struct {
	text string
	bits int64
}

var (
	rateUnits = []baseUnit{
		{"bit/s", 1}, {"bits/s", 1}, {"bit", 1}, {"bits", 1}, {"bps", 1}, {"b/s", 1},
		{"B/s", 8}, {"Bps", 8}, {"byte/s", 8}, {"bytes/s", 8},
	}
	sizeUnits = []baseUnit{{"B", 8}, {"byte", 8}, {"bytes", 8}, {"bit", 1}, {"bits", 1}}
)

const (
	day  = 24 * time.Hour
	year = 365*day + day/4
)

// timeUnits has the µ both as the micro sign and as the Greek letter.
var timeUnits = map[string]time.Duration{
	"ns": time.Nanosecond, "us": time.Microsecond, "µs": time.Microsecond, "μs": time.Microsecond,
	"ms": time.Millisecond,
	"s":  time.Second, "sec": time.Second, "second": time.Second, "seconds": time.Second,
	"m": time.Minute, "min": time.Minute, "minute": time.Minute, "minutes": time.Minute,
	"h": time.Hour, "hour": time.Hour, "hours": time.Hour,
	"d": day, "day": day, "days": day,
	"y": year, "year": year, "years": year,
}

// quantity is one of the three things that can be read.
type quantity struct {
	name, examples string // for errors
	// factor returns the bytes or nanoseconds that a unit stands for, or nil if it is unknown.
	factor func(unit string) *big.Rat
}

var (
	rateQuantity = quantity{name: "rate", examples: "10Mbit, 416kbit/s or 2.5MB/s", factor: inBytes(rateUnits)}
	sizeQuantity = quantity{name: "size", examples: "1500B, 64kB or 1MiB", factor: inBytes(sizeUnits)}
	timeQuantity = quantity{name: "time", examples: "20ms, 90s or 2h", factor: inNanoseconds}
)

// parse returns the exact number in text, times the factor of its unit.
func (q quantity) parse(text string) (*big.Rat, error) {
	parts := numberAndUnit.FindStringSubmatch(text)
	if parts == nil {
		return nil, fmt.Errorf("%q is not a %s; write it like %s", text, q.name, q.examples)
	}
	digits, unit := parts[1], parts[2]
	if unit == "" {
		return nil, fmt.Errorf("the %s %q has no unit; write it like %s", q.name, text, q.examples)
	}
	number, ok := new(big.Rat).SetString(digits)
	factor := q.factor(unit)
	if !ok || factor == nil {
		return nil, fmt.Errorf("the %s %q has the unknown unit %q; write it like %s", q.name, text, unit, q.examples)
	}
	return number.Mul(number, factor), nil
}

func inBytes(bases []baseUnit) func(unit string) *big.Rat {
	return func(unit string) *big.Rat {
		for _, base := range bases {
			prefix, hasBase := strings.CutSuffix(unit, base.text)
			multiple, knownPrefix := prefixes[strings.ToLower(prefix)]
			if hasBase && knownPrefix {
				return big.NewRat(multiple*base.bits, 8)
			}
		}
		return nil
	}
}

func inNanoseconds(unit string) *big.Rat {
	if length, ok := timeUnits[unit]; ok {
		return big.NewRat(int64(length), 1)
	}
	return nil
}

// ParseRate reads a rate such as 10Mbit, 10Mbit/s, 10Mbps or 2.5B/s.
func ParseRate(text string) (traces.Rate, error) {
	exact, err := rateQuantity.parse(text)
	if err != nil {
		return 0, err
	}
	rate, _ := exact.Float64()
	if size := math.Abs(rate); size > 1e18 || size < 1e-9 && exact.Sign() != 0 {
		return 0, fmt.Errorf("the rate %q is outside 1e-9 to 1e18 B/s; check its exponent", text)
	}
	return traces.Rate(rate), nil
}

var (
	// commaGroups matches a count of bytes as [Count] writes it. Before a prefix, as in 1,500 kB,
	// the comma could well be a decimal mark, but nobody means a byte and a half.
	commaGroups = regexp.MustCompile(`^\s*[1-9]\d{0,2}(,\d{3})+[\s\p{Zs}]*(B|bytes)\s*$`)
	// pointGroup matches a number such as 1.500, which in much of the world is fifteen hundred.
	pointGroup = regexp.MustCompile(`^\s*[1-9]\d{0,2}\.\d{3}\D`)
)

// ParseSize reads a size such as 1500B, 64kB or 1MiB. It rounds up to whole bytes, so only 0 gives 0.
func ParseSize(text string) (traces.Size, error) {
	if commaGroups.MatchString(text) {
		text = strings.ReplaceAll(text, ",", "")
	}
	exact, err := sizeQuantity.parse(text)
	if err != nil {
		return 0, err
	}
	if !exact.IsInt() && pointGroup.MatchString(text) {
		return 0, fmt.Errorf("the size %q could have a decimal point or a thousands separator; "+
			"write it in whole bytes", text)
	}
	bytes, rest := new(big.Int).QuoRem(exact.Num(), exact.Denom(), new(big.Int))
	bytes.Add(bytes, big.NewInt(int64(rest.Sign())))
	if !bytes.IsInt64() {
		return 0, fmt.Errorf("the size %q is above the limit of 8 EiB; check its unit", text)
	}
	return traces.Size(bytes.Int64()), nil
}

// ParseDuration reads a time such as 20ms, 2h, 1e9s or 1h30m, to the nearest nanosecond.
func ParseDuration(text string) (time.Duration, error) {
	exact, err := timeQuantity.parse(text)
	if err != nil {
		// The standard library knows the forms with several units.
		if compound, compoundErr := time.ParseDuration(text); compoundErr == nil {
			return compound, nil
		}
		return 0, err
	}
	rounded, _ := new(big.Int).SetString(exact.FloatString(0), 10) // FloatString rounds to the nearest.
	if !rounded.IsInt64() {
		return 0, fmt.Errorf("the time %q is above the limit of 292 years; check its unit", text)
	}
	return time.Duration(rounded.Int64()), nil
}
