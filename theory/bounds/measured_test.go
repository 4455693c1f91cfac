package bounds_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory/bounds"
)

// distributionOf measures a backlog that has each of some values for the same time.
func distributionOf(values []float64) tail.Distribution {
	d := tail.Distribution{Max: slices.Max(values)}
	for _, level := range tail.Levels(64, 1e12) {
		d.Tail = append(d.Tail, tail.Point{Level: level, CCDF: partAbove(values, level)})
		if level >= d.Max {
			break
		}
	}
	return d
}

func partAbove(values []float64, level float64) (part float64) {
	for _, value := range values {
		if value > level {
			part++
		}
	}
	return part / float64(len(values))
}

// randomBacklog is often 0, and otherwise exponential.
func randomBacklog(rng *rand.Rand) []float64 {
	values := make([]float64, 500)
	scale, busy := 20+200*rng.Float64(), rng.Float64()
	for i := range values {
		if rng.Float64() < busy {
			values[i] = scale * rng.ExpFloat64()
		}
	}
	return values
}

// leastOverAllDivisions tries every level of every term, and its largest value.
func leastOverAllDivisions(terms []tail.Distribution, factors []float64, q float64) float64 {
	if q < 0 {
		return math.Inf(1)
	}
	if len(terms) == 0 {
		return 0
	}
	rest := func(level float64) float64 {
		return leastOverAllDivisions(terms[1:], factors[1:], q-factors[0]*level)
	}
	least := rest(terms[0].Max)
	for _, point := range terms[0].Tail {
		least = min(least, point.CCDF+rest(point.Level))
	}
	return min(least, 1)
}

func TestAMeasuredSplitIsTheLeastOverAllDivisions(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for trial := range 16 {
		psi := 0.05 + 0.95*rng.Float64()
		terms, factors := []tail.Distribution{distributionOf(randomBacklog(rng))}, []float64{1}
		var sum bounds.MeasuredSum
		for range trial % 4 {
			backlog := distributionOf(randomBacklog(rng))
			terms, factors = append(terms, backlog), append(factors, psi)
			sum = sum.Plus(backlog)
		}
		split := sum.Split(terms[0], psi)
		for _, q := range []float64{0, 70, 300, 700, 1500, 9000} {
			// Each of up to two additions may give away 0.1% of the level.
			least := leastOverAllDivisions(terms, factors, q)
			if split(q) < least-1e-12 || split(q*1.002) > least+1e-12 {
				t.Errorf("%d terms at %g: got %g, want %g", len(terms), q, split(q), least)
			}
		}
		testenv.Near(t, "below the level 0", split(-1), 1, 0)
	}
}

func TestAMeasuredSplitHoldsWhenManyBacklogsPeakTogether(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	const psi = 0.4
	total := randomBacklog(rng)
	slices.Sort(total)
	own := distributionOf(total)
	sum := bounds.MeasuredSum{}.Plus(tail.Distribution{}) // a flow that never sent
	for range 63 {
		values := randomBacklog(rng)
		slices.Sort(values)
		sum = sum.Plus(distributionOf(values))
		for i, value := range values {
			total[i] += psi * value
		}
	}
	split, largest := sum.Split(own, psi), slices.Max(total)
	for _, q := range tail.Levels(64, 2*largest) {
		if measured := partAbove(total, q); split(q) < measured {
			t.Errorf("at %g the bound is %g, and the tail %g", q, split(q), measured)
		}
	}
	testenv.Near(t, "the bound just above the sum of the peaks", split(1.07*largest), 0, 0)
}
