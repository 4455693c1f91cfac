package bounds_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory/bounds"
)

// ternaryLeast returns the least value of a convex function on [0, high].
func ternaryLeast(f func(float64) float64, high float64) float64 {
	low := 0.0
	for range 70 {
		left, right := (2*low+high)/3, (low+2*high)/3
		if f(left) < f(right) {
			high = right
		} else {
			low = left
		}
	}
	return min(f(low), f(high))
}

// slowSplit searches the divisions of q among three terms.
func slowSplit(terms []tail.WB, q float64) float64 {
	withFirstPart := func(x float64) float64 {
		lastTwo := func(y float64) float64 { return terms[1].At(y) + terms[2].At(q-x-y) }
		return terms[0].At(x) + ternaryLeast(lastTwo, q-x)
	}
	return min(ternaryLeast(withFirstPart, q), 1)
}

func TestSplitIsTheBestDivision(t *testing.T) {
	const underflow = 1e-300 // below it a float64 runs out of digits
	rng := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		var sum bounds.Sum
		for range 3 {
			nu := min(0.05+1.2*rng.Float64(), 1)
			c := math.Exp(8*rng.Float64() - 6)
			scale := math.Exp(12 * rng.Float64())
			sum.Terms = append(sum.Terms, tail.WB{C: c, Eta: math.Pow(scale, -nu), Nu: nu})
		}
		q := math.Exp(16 * rng.Float64())
		got, want := sum.Split(q), slowSplit(sum.Terms, q)
		if !(got <= want*(1+1e-6)+underflow && got >= want*(1-1e-3)-underflow) {
			t.Errorf("%v at %v: split is %v, and a search gives %v", sum.Terms, q, got, want)
		}
		if general := sum.General(q); !(got <= general*(1+1e-9)+underflow) {
			t.Errorf("%v at %v: split is %v, above general's %v", sum.Terms, q, got, general)
		}
	}
}
