package bounds_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory/bounds"
)

func TestTheTermsOfThePapersExperiment(t *testing.T) {
	sum := bounds.Sum{Terms: []tail.WB{{C: 0.44, Eta: 0.00025, Nu: 0.6}, {C: 1, Eta: 0.00055, Nu: 0.8}}}
	testenv.Near(t, "general at 1e7", sum.General(1e7), 9.44794e-2, 0.5e-7)
	testenv.Near(t, "general at 1e8", sum.General(1e8), 2.80950e-5, 0.5e-10)
	testenv.Near(t, "split at 1e7", sum.Split(1e7), 8.84608e-3, 0.5e-8)
	testenv.Near(t, "split at 1e8", sum.Split(1e8), 6.57601e-8, 0.5e-13)
	testenv.Near(t, "PGPS", sum.Packetised(1500).Split(1e7+1500), sum.Split(1e7), 0)
	testenv.Near(t, "PGPS below a packet", sum.Packetised(1500).Split(1499), 1, 0)
}

func TestSplitIsTheBestDivision(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		var sum bounds.Sum
		for range 3 {
			nu := min(0.05+1.2*rng.Float64(), 1)
			sum.Terms = append(sum.Terms, tail.WB{C: math.Exp(8*rng.Float64() - 6), Eta: math.Pow(math.Exp(12*rng.Float64()), -nu), Nu: nu})
		}
		q := math.Exp(16 * rng.Float64())
		least := func(f func(float64) float64, high float64) float64 {
			low := 0.0
			for range 70 {
				if a, b := (2*low+high)/3, (low+2*high)/3; f(a) < f(b) {
					high = b
				} else {
					low = a
				}
			}
			return min(f(low), f(high))
		}
		want := min(1, least(func(x float64) float64 {
			return sum.Terms[0].At(x) + least(func(y float64) float64 { return sum.Terms[1].At(y) + sum.Terms[2].At(q-x-y) }, q-x)
		}, q))
		const underflow = 1e-300 // below it a float64 runs out of digits
		if got := sum.Split(q); !(got <= want*(1+1e-6)+underflow && got >= want*(1-1e-3)-underflow && got <= sum.General(q)*(1+1e-9)+underflow) {
			t.Errorf("%v at %v: split is %v, a search gives %v, general %v", sum.Terms, q, got, want, sum.General(q))
		}
	}
}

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
			if !slices.Equal(got.Predecessors, c.want[i].Predecessors) || math.Abs(got.Psi-c.want[i].Psi) > 1e-15 {
				t.Errorf("weights %v: %+v, want %+v", c.weights, got, c.want[i])
			}
		}
	}
	// Flow 0 needs only flow 2 before it, not flow 1 with the same share.
	places := bounds.FeasibleOrder(10, []float64{4.5, 4.5, 1}, []float64{1, 1, 1})
	if got := places[1]; !slices.Equal(got.Predecessors, []int{2}) || got.Psi != 0.5 {
		t.Errorf("the last of the order is at %+v", got)
	}
}

func ExamplePlace_Sum() {
	place := bounds.Place{Flow: 2, Predecessors: []int{0, 1}, Psi: 0.25}
	sum := place.Sum([]bounds.Alone{
		{Max: 6000},
		{Bound: tail.WB{C: 1, Eta: 0.01, Nu: 0.5}},
		{Bound: tail.WB{C: 2, Eta: 0.001, Nu: 1}},
	})
	fmt.Println(sum.Terms, sum.Constant)
	// Output: [{2 0.001 1} {1 0.02 0.5}] 1500
}
