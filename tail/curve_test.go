package tail_test

import (
	"testing"

	"github.com/fairtail/fairtail/tail"
)

func TestAboveReadsTheLevelAtOrBelow(t *testing.T) {
	curve := tail.Curve{{Level: 0, CCDF: 0.8}, {Level: 64, CCDF: 0.3}, {Level: 128, CCDF: 0}}
	for x, want := range map[float64]float64{-1: 1, 0: 0.8, 63.9: 0.8, 64: 0.3, 127: 0.3, 128: 0, 1e9: 0} {
		if got := curve.Above(x); got != want {
			t.Errorf("Above(%v) = %v, want %v", x, got, want)
		}
		if got := curve.AtMost(x); got != want {
			t.Errorf("AtMost(%v) = %v, want %v", x, got, want)
		}
	}
}
