package testenv

import (
	"math"
	"strings"

	"github.com/fairtail/fairtail/traces"
)

// T is what both testing and rapid offer.
type T interface {
	Helper()
	Errorf(format string, args ...any)
	Fatalf(format string, args ...any)
}

// Near fails unless got is within tolerance of want.
func Near(t T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.15g, want %.15g ± %.2g", what, got, want, tolerance)
	}
}

// Must stops the test on an error.
func Must(t T, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

// Says fails unless err is one line that holds all the parts.
func Says(t T, err error, parts ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error, want one with %q", parts)
		return
	}
	if strings.Contains(err.Error(), "\n") {
		t.Errorf("the error has several lines: %q", err)
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("the error %q lacks %q", err, part)
		}
	}
}

// Collect reads a stream to its end or its error.
func Collect(s traces.Stream) (packets []traces.Packet, err error) {
	err = traces.Each(s, func(batch []traces.Packet) error {
		packets = append(packets, batch...)
		return nil
	})
	return packets, err
}

// Packets reads a stream that must not fail.
func Packets(t T, s traces.Stream) []traces.Packet {
	t.Helper()
	packets, err := Collect(s)
	Must(t, err)
	return packets
}
