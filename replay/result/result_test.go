package result_test

import (
	"math"
	"slices"
	"testing"

	"github.com/fairtail/fairtail/replay/result"
)

func TestAPointCrossesOnlyABoundAndOnlyFromItsSide(t *testing.T) {
	for _, c := range []struct {
		kind     result.Kind
		measured float64 // beside a value of 0.5
		want     bool
	}{
		{result.KindGuaranteed, 0.5001, true},
		{result.KindGuaranteed, 0.5 + 1e-9, false}, // rounding
		{result.KindGuaranteed, 0.1, false},
		{result.KindUpper, 0.5001, true},
		{result.KindUpper, math.NaN(), false},
		{result.KindLower, 0.4999, true},
		{result.KindLower, 0.5 - 1e-9, false},
		{result.KindLower, 0.9, false},
		{result.KindExact, 0.9, false},
		{result.KindAsymptotic, 0.1, false},
	} {
		if got := (result.BoundPoint{Value: 0.5, Measured: c.measured}).Crosses(c.kind); got != c.want {
			t.Errorf("%g against a result of kind %s: crosses is %v", c.measured, c.kind, got)
		}
	}
}

func withBound(name string, kind result.Kind, points ...result.BoundPoint) result.Flow {
	return result.Flow{Bounds: []result.Bound{{Name: name, Kind: kind, Points: points}}}
}

func TestBoundChecksSumUpAllFlowsAndTheLink(t *testing.T) {
	type point = result.BoundPoint
	r := result.Result{
		Flows: []result.Flow{
			withBound("a", result.KindUpper, point{Value: 1, Measured: 1}, point{Value: 0.5, Measured: 0.25}),
			withBound("a", result.KindLower, point{Value: 0.25, Measured: 0.125}),
			withBound("predicted", result.KindUpper, point{Value: 0.5, Measured: math.NaN()}),
		},
		Link: withBound("a", result.KindUpper, point{Value: 0.5, Measured: 0.375}),
	}
	want := []result.BoundCheck{
		{Name: "a", Kind: result.KindUpper, Points: 3, Closest: 0.75},
		{Name: "a", Kind: result.KindLower, Points: 1, Crossed: 1},
	}
	if got := r.BoundChecks(); !slices.Equal(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestOnlyWhatMustHoldCanBeViolated(t *testing.T) {
	above := result.BoundPoint{Value: 0.1, Measured: 0.2}
	for name, c := range map[string]struct {
		result.Result
		want bool
	}{
		"a guarantee that held":   {result.Result{Guarantees: []result.Guarantee{{Held: true}}}, false},
		"a guarantee that failed": {result.Result{Guarantees: []result.Guarantee{{Held: true}, {Held: false}}}, true},
		"an upper bound":          {result.Result{Link: withBound("a", result.KindUpper, above)}, false},
		"a guaranteed bound":      {result.Result{Link: withBound("a", result.KindGuaranteed, above)}, true},
	} {
		if got := c.Violated(); got != c.want {
			t.Errorf("%s: violated is %v", name, got)
		}
	}
}
