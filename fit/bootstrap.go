package fit

import (
	"context"
	"math/rand/v2"
	"runtime"
	"sort"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/stat"
)

// ParetoTest is what a bootstrap shows of a Pareto fit. A bootstrap repeats the fit on many random samples.
type ParetoTest struct {
	// P says how plausible the law is. It is the fraction of samples drawn from the fitted law that are at least as
	// far from their own fits as the real values are from theirs. Clauset, Shalizi and Newman rule the law out at
	// 0.1 or less. The standard error of P is at most 0.5/√Rounds.
	P      float64
	Rounds int
	// Shape and Min have their intervals from fits to resamples of the real values. Each of those fits searches for
	// its own minimum, unless that was fixed, so the intervals include the error of that search.
	Shape, Min Estimate
	// ShapeError is the standard deviation of those fits' shapes.
	ShapeError float64
}

// bootstrapRound is the outcome of one round.
type bootstrapRound struct {
	farther    bool    // the sample from the fitted law was at least as far from its fit as the real one
	shape, min float64 // of the fit to the resample, or 0 if it had none
}

// Bootstrap tests f, which must be a fit to s. It works on all cores. The result depends on the seed, but not on
// the number of cores.
func (f ParetoFit) Bootstrap(ctx context.Context, s *Sample, rounds int, seed uint64) (ParetoTest, error) {
	results, err := f.runRounds(ctx, s, rounds, seed)
	if err != nil {
		return ParetoTest{}, err
	}
	var farther float64
	var shapes, minima []float64
	for _, r := range results {
		if r.farther {
			farther++
		}
		if r.min > 0 {
			shapes = append(shapes, r.shape)
			minima = append(minima, r.min)
		}
	}
	if len(shapes) < minValues {
		return ParetoTest{}, unfit("%d resamples had a fit, and %d are needed", len(shapes), minValues)
	}
	test := ParetoTest{P: farther / float64(rounds), Rounds: rounds, ShapeError: stat.StdDev(shapes, nil)}
	test.Shape = percentileEstimate(f.Shape.Value, shapes)
	test.Min = percentileEstimate(f.Min, minima)
	return test, nil
}

// runRounds starts one worker for each core, and not one for each round, so that each can reuse its buffer of
// values. Every round has its own random stream, so it does not matter which worker takes it.
func (f ParetoFit) runRounds(ctx context.Context, s *Sample, rounds int, seed uint64) ([]bootstrapRound, error) {
	results := make([]bootstrapRound, rounds)
	law := f.law()
	var started atomic.Int64
	var workers errgroup.Group
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() error {
			buffer := make([]float64, s.Len())
			for ctx.Err() == nil {
				i := started.Add(1) - 1
				if i >= int64(rounds) {
					return nil
				}
				results[i] = f.runRound(s, &law, buffer, rand.New(rand.NewPCG(seed, uint64(i))))
			}
			return ctx.Err()
		})
	}
	return results, workers.Wait()
}

func (f ParetoFit) runRound(s *Sample, law *paretoTail, buffer []float64, rng *rand.Rand) bootstrapRound {
	// For P, the values below the minimum come from the data, and those of the tail from the law.
	synthetic, err := Pareto(s.resample(buffer, rng, f.first, law), f.options)
	farther := err != nil || synthetic.Distance.Value >= f.Distance.Value
	// For the intervals, all values come from the data. A fit that fails is zero.
	resampled, _ := Pareto(s.resample(buffer, rng, len(s.values), nil), f.options)
	return bootstrapRound{farther: farther, shape: resampled.Shape.Value, min: resampled.Min}
}

// resample draws from s with replacement, and returns a sample that lives in buffer. Wherever it draws the
// distinct value at index tailStart or a larger one, it takes a draw from the law instead.
func (s *Sample) resample(buffer []float64, rng *rand.Rand, tailStart int, law *paretoTail) *Sample {
	for k := range buffer {
		rank := float64(rng.IntN(len(buffer))) // 0 is the largest value
		if rank < s.atLeast[tailStart] {
			buffer[k] = law.draw(rng)
		} else {
			buffer[k] = s.values[sort.Search(tailStart, func(i int) bool { return s.atLeast[i+1] <= rank })]
		}
	}
	return NewSample(buffer)
}
