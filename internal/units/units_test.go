package units_test

import (
	"testing"
	"time"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/traces"
)

// reads wants each text to give its value, and each value to come back from its exact spelling.
func reads[T comparable](t *testing.T, parse func(string) (T, error), exact func(T) string, values map[string]T) {
	t.Helper()
	for text, want := range values {
		for _, spelling := range []string{text, exact(want)} {
			if got, err := parse(spelling); err != nil || got != want {
				t.Errorf("%q gives %v, %v; want %v", spelling, got, err, want)
			}
		}
	}
}

func refuses[T any](t *testing.T, parse func(string) (T, error), causes map[string]string) {
	t.Helper()
	for text, cause := range causes {
		_, err := parse(text)
		testenv.Says(t, err, text, cause)
	}
}

func TestRates(t *testing.T) {
	reads(t, units.ParseRate, units.ExactRate, map[string]traces.Rate{
		"10Mbit": 1.25e6, "10Mbit/s": 1.25e6, "10Mbps": 1.25e6, "10 mbit": 1.25e6, "1.1Mbit": 137500, "0.1bit": 0.0125,
		"2.5B/s": 2.5, "1e3kB/s": 1e6, "1MiB/s": 1 << 20, "8MBps": 8e6,
	})
	refuses(t, units.ParseRate, map[string]string{
		"1000": "no unit", "10MB": "unknown unit", "1,5Mbit": "unknown unit",
		"fast": "not a rate", "1e99bit": "outside",
	})
}

func TestSizes(t *testing.T) {
	reads(t, units.ParseSize, units.ExactSize, map[string]traces.Size{
		"64kB": 64000, "1MiB": 1 << 20, "12000bit": 1500, "1.5kB": 1500, "1.23\u00a0kB": 1230, "1.500kB": 1500,
		"85.3 B": 86, "0.2B": 1, "-0.2B": -1, "1,234,567 bytes": 1234567,
	})
	refuses(t, units.ParseSize, map[string]string{
		"64": "no unit", "64kb": "unknown unit", "1.500B": "thousands", "1,500kB": "unknown unit", "1e19B": "limit",
	})
}

func TestTimes(t *testing.T) {
	reads(t, units.ParseDuration, units.ExactDuration, map[string]time.Duration{
		"20ms": 20e6, "2h": 2 * time.Hour, "1e9s": 1e18, "231.5ms": 231500000, "1h30m": 90 * time.Minute,
		"10min": 600e9, "1ns": 1, "0s": 0, "250 µs": 250e3, "3 days": 72 * time.Hour, "12.5 years": 109575 * time.Hour,
		"1.4ns": 1, "1.6ns": 2, // to the nearest
	})
	refuses(t, units.ParseDuration, map[string]string{"5": "no unit", "1e10s": "292 years", "3 weeks": "unknown unit"})
}

func TestFormatsForPeople(t *testing.T) {
	for want, got := range map[string]string{
		"1 MB":            units.Bytes(999_900),
		"999 kB":          units.Bytes(999_400),
		"416 kbit/s":      units.Rate(52000),
		"5.12 ns":         units.Seconds(5.12e-9),
		"1234 s":          units.Seconds(1234.4),
		"2.02 h":          units.Seconds(7255),
		"12.3%":           units.Percent(0.1234),
		"0.0012%":         units.Percent(0.00001234),
		"1,234,567 flows": units.Count(1234567, "flow"),
		"1 flow":          units.Count(1, "flow"),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
