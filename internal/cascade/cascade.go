// Package cascade makes series that vary as much as a measured one does, at every time scale.
//
// A cascade starts from the sum over a long block of time. It gives a random part of that to the block's first half
// and the rest to the second, and goes on halving until it reaches single steps. With A and B for the two halves,
//
//	A = (1 + m)/2 · (A + B),   where the multiplier m has a symmetric beta law on (−1, 1).
//
// So no value is negative, and the model is just one number for each octave: the standard deviation of m, here called
// its spread. This is the model of Riedi, Crouse, Ribeiro and Baraniuk, "A multifractal wavelet model with
// application to network traffic".
package cascade

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// Resample returns the sums over n equal parts of a series. A step that a boundary cuts is divided in proportion.
func Resample(series []float64, n int) []float64 {
	before := runningSums(series)
	sumUpTo := func(part int) float64 {
		at := float64(part) * float64(len(series)) / float64(n)
		step := min(int(at), len(series)-1)
		return before[step] + (at-float64(step))*series[step]
	}
	sums := make([]float64, n)
	for i := range sums {
		sums[i] = max(sumUpTo(i+1)-sumUpTo(i), 0)
	}
	return sums
}

// runningSums returns the sum of the values before each place, and last that of all.
func runningSums(series []float64) []float64 {
	sums := make([]float64, len(series)+1)
	floats.CumSum(sums[1:], series)
	return sums
}

// Spreads returns the spread of each octave of a series, the finest first. The series's length is a power of two.
//
// The multiplier is independent of the sum that it divides, so
//
//	spread² = E[(A − B)²] / E[(A + B)²].
//
// The means are taken over every place of the halves, with the series closed to a ring. The coarsest octave would
// otherwise rest on one pair of halves, which may happen to be equal.
func Spreads(series []float64) []float64 {
	n := len(series)
	before := runningSums(append(series[:n:n], series...))
	var spreads []float64
	for half := 1; 2*half <= n; half *= 2 {
		var differences, sums float64
		for i := range n {
			a := before[i+half] - before[i]
			b := before[i+2*half] - before[i+half]
			differences += (a - b) * (a - b)
			sums += (a + b) * (a + b)
		}
		spreads = append(spreads, math.Sqrt(differences/max(sums, math.SmallestNonzeroFloat64)))
	}
	return spreads
}

// Series is an endless series of mean 1. It is one block after another, each of 2^octaves steps.
// It keeps only the halves that it has yet to divide, so its memory does not grow.
type Series struct {
	spreads []float64
	random  *rand.Rand
	pending []part // the next one last
}

// part is a stretch of 2^octaves steps that has yet to be divided.
type part struct {
	mean    float64
	octaves int
}

// New starts a series. The spreads are from 0 to 1, the finest first.
func New(spreads []float64, random *rand.Rand) *Series {
	return &Series{spreads: spreads, random: random}
}

// Next returns the next step's value.
func (s *Series) Next() float64 {
	current := part{mean: 1, octaves: len(s.spreads)}
	if last := len(s.pending) - 1; last >= 0 {
		current = s.pending[last]
		s.pending = s.pending[:last]
	}
	for current.octaves > 0 {
		current.octaves--
		m := s.multiplier(s.spreads[current.octaves])
		s.pending = append(s.pending, part{mean: current.mean * (1 - m), octaves: current.octaves})
		current.mean *= 1 + m
	}
	return current.mean
}

// multiplier draws from the symmetric beta law on (−1, 1), whose variance is 1/(2·shape + 1).
func (s *Series) multiplier(spread float64) float64 {
	const negligible = 1e-9
	if spread < negligible {
		return 0
	}
	if shape := (1/(spread*spread) - 1) / 2; shape > 0 {
		gamma := distuv.Gamma{Alpha: shape, Beta: 1, Src: s.random}
		if a, b := gamma.Rand(), gamma.Rand(); a+b > 0 {
			return (a - b) / (a + b)
		}
	}
	// At a spread of 1, or so near it that both numbers underflow, one half gets everything.
	return float64(2*s.random.IntN(2) - 1)
}
