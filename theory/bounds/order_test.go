package bounds_test

import (
	"math"
	"slices"
	"testing"

	"github.com/fairtail/fairtail/theory/bounds"
)

func TestFeasibleOrder(t *testing.T) {
	shares := bounds.Shares(1100, []float64{655, 345})
	for _, c := range []struct {
		weights []float64
		want    []bounds.Place
	}{
		{[]float64{0.7, 0.3}, []bounds.Place{{Flow: 0, Psi: 0.7}, {Flow: 1, Predecessors: []int{0}, Psi: 1}}},
		{[]float64{0.4, 0.6}, []bounds.Place{{Flow: 0, Predecessors: []int{1}, Psi: 1}, {Flow: 1, Psi: 0.6}}},
		{[]float64{6.55, 3.45}, []bounds.Place{{Flow: 0, Psi: 0.655}, {Flow: 1, Psi: 0.345}}},
	} {
		for i, got := range bounds.FeasibleOrder(1100, shares, c.weights) {
			want := c.want[i]
			if !slices.Equal(got.Predecessors, want.Predecessors) || math.Abs(got.Psi-want.Psi) > 1e-15 {
				t.Errorf("weights %v: %+v, want %+v", c.weights, got, want)
			}
		}
	}
	// Flow 1 needs only flow 2 before it, and not flow 0, which has the same share.
	places := bounds.FeasibleOrder(10, []float64{4.5, 4.5, 1}, []float64{1, 1, 1})
	if got := places[1]; !slices.Equal(got.Predecessors, []int{2}) || got.Psi != 0.5 {
		t.Errorf("the last of the order is at %+v", got)
	}
}
