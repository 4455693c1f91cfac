package cascade_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fairtail/fairtail/internal/cascade"
	"github.com/fairtail/fairtail/internal/testenv"
)

func TestResampleDividesACutStepInProportion(t *testing.T) {
	if got := cascade.Resample([]float64{2, 4, 8}, 2); !slices.Equal(got, []float64{4, 10}) {
		t.Errorf("got %v", got)
	}
}

// Around the ring, the pairs of steps are 3|1, 1|1, 1|1 and 1|3, and every pair of halves is 4|2 or 2|4.
func TestSpreadsOfASmallSeries(t *testing.T) {
	spreads := cascade.Spreads([]float64{3, 1, 1, 1})
	if want := []float64{math.Sqrt(8.0 / 40), 2.0 / 6}; !floats.EqualApprox(spreads, want, 1e-15) {
		t.Errorf("got %v, want %v", spreads, want)
	}
}

func TestEachBlockKeepsTheMeanAndEachOctaveHasItsSpread(t *testing.T) {
	const blocks = 20_000
	for _, spreads := range [][]float64{{0.1, 0.6}, {0.9999, 0}, {0.3, 1}} {
		series := cascade.New(spreads, rand.New(rand.NewPCG(1, 1)))
		var fine, pairs, coarse float64
		for range blocks {
			a, b, c, d := series.Next(), series.Next(), series.Next(), series.Next()
			if min(a, b, c, d) < 0 || math.Abs(a+b+c+d-4) > 1e-12 {
				t.Fatalf("%v give the block %v", spreads, []float64{a, b, c, d})
			}
			fine += (a-b)*(a-b) + (c-d)*(c-d)
			pairs += (a+b)*(a+b) + (c+d)*(c+d)
			coarse += (a + b - c - d) * (a + b - c - d)
		}
		testenv.Near(t, fmt.Sprint("the fine spread of ", spreads), math.Sqrt(fine/pairs), spreads[0], 0.01)
		testenv.Near(t, fmt.Sprint("the coarse spread of ", spreads), math.Sqrt(coarse/(16*blocks)), spreads[1], 0.01)
	}
}
