package fit

import (
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sort"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/stat"
)

// ParetoTest is what fitting many made-up samples shows of a Pareto fit.
type ParetoTest struct {
	// P is the share of samples from the fitted law that are at least as far from their own fits. Clauset,
	// Shalizi and Newman rule the law out at 0.1 or less. Its standard error is at most 0.5/√Rounds.
	P      float64
	Rounds int
	// Shape and Min have the percentiles of fits to resamples, so they include the search for the minimum.
	Shape, Min Estimate
	// ShapeError is the standard deviation of those shapes.
	ShapeError float64
}

// Bootstrap tests a fit to s on all cores. The result depends on the seed, not on their number.
func (f ParetoFit) Bootstrap(ctx context.Context, s *Sample, rounds int, seed uint64) (ParetoTest, error) {
	type round struct {
		farther    bool
		shape, min float64 // 0 if the resample had no fit
	}
	results, law := make([]round, rounds), f.law()
	var next atomic.Int64
	var workers sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			values := make([]float64, s.Len())
			for i := next.Add(1) - 1; i < int64(rounds) && ctx.Err() == nil; i = next.Add(1) - 1 {
				rng := rand.New(rand.NewPCG(seed, uint64(i)))
				made, err := Pareto(s.resample(values, rng, f.first, &law), f.options)
				again, _ := Pareto(s.resample(values, rng, len(s.values), nil), f.options)
				results[i] = round{err != nil || made.Distance.Value >= f.Distance.Value, again.Shape.Value, again.Min}
			}
		})
	}
	workers.Wait()
	if err := ctx.Err(); err != nil {
		return ParetoTest{}, err
	}
	var farther float64
	var shapes, minima []float64
	for _, r := range results {
		if r.farther {
			farther++
		}
		if r.min > 0 {
			shapes, minima = append(shapes, r.shape), append(minima, r.min)
		}
	}
	if len(shapes) < minValues {
		return ParetoTest{}, unfit("%d resamples had a fit, and %d are needed", len(shapes), minValues)
	}
	return ParetoTest{
		P: farther / float64(rounds), Rounds: rounds, ShapeError: stat.StdDev(shapes, nil),
		Shape: percentiles(f.Shape.Value, shapes), Min: percentiles(f.Min, minima),
	}, nil
}

// resample fills values with draws from the sample. Those from the given distinct value on are replaced by draws from the law.
func (s *Sample) resample(values []float64, rng *rand.Rand, from int, law *paretoTail) *Sample {
	for k := range values {
		if rank := float64(rng.IntN(len(values))); rank < s.atLeast[from] {
			values[k] = law.draw(rng)
		} else {
			values[k] = s.values[sort.Search(from, func(i int) bool { return s.atLeast[i+1] <= rank })]
		}
	}
	return NewSample(values)
}

// percentiles returns a value with the middle 95% of its replicates, which it sorts.
func percentiles(value float64, replicates []float64) Estimate {
	slices.Sort(replicates)
	last := len(replicates) - 1
	outside := int(math.Floor(0.025 * float64(last)))
	return Estimate{Value: value, Low: min(replicates[outside], value), High: max(replicates[last-outside], value)}
}
