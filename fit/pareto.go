package fit

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/stat/distuv"
)

// ParetoFit is a Pareto law for the values from Min up.
type ParetoFit struct {
	Shape    Estimate // of the tail; the density's exponent α is one more
	Min      float64
	Distance Distance // its N is the number of values in the tail
}

// Pareto fits by the method of Clauset, Shalizi and Newman, "Power-law
// distributions in empirical data": the shape by maximum likelihood, from the
// minimum that gives the least Kolmogorov–Smirnov distance. Every distinct
// value is tried as the minimum. The interval takes the values as independent.
func Pareto(s *Sample) (ParetoFit, error) {
	if err := s.check(); err != nil {
		return ParetoFit{}, err
	}
	shapes := paretoShapes(s)
	first, distance := bestMinimum(s, len(shapes), func(first, i int) float64 {
		return math.Exp(-shapes[first] * (s.logs[i] - s.logs[first]))
	})
	// n·shape/estimate follows a gamma law exactly.
	n, shape := s.atLeast[first], shapes[first]
	ratio := distuv.Gamma{Alpha: n, Beta: n}
	return ParetoFit{
		Shape: Estimate{shape, shape * ratio.Quantile(0.025), shape * ratio.Quantile(0.975)},
		Min:   s.values[first], Distance: Distance{distance, int(n)},
	}, nil
}

// paretoShapes returns the most likely shape for each distinct value that leaves a tail to fit.
func paretoShapes(s *Sample) []float64 {
	shapes := make([]float64, len(s.values)-1)
	usable := 0
	var logExcess float64 // Σ ln(x/min) over the tail
	for i := len(shapes) - 1; i >= 0; i-- {
		logExcess += s.atLeast[i+1] * (s.logs[i+1] - s.logs[i])
		shapes[i] = s.atLeast[i] / logExcess
		if usable == 0 && s.atLeast[i] >= minValues && logExcess > 0 {
			usable = i + 1
		}
	}
	return shapes[:usable]
}

// bestMinimum returns the candidate, among the first distinct values, whose law
// is nearest to its tail. It goes from coarse to fine, so that a good candidate
// is known early, and looks first where the latest ones were worst. Most are
// then dismissed after a look or two.
func bestMinimum(s *Sample, candidates int, survival func(first, i int) float64) (best int, least float64) {
	least = math.Inf(1)
	var suspects [8]int
	var search distanceSearch
	fromFirst := func(i int) float64 { return survival(search.first, i) }
	try := func(first int) {
		search = distanceSearch{sample: s, first: first, survival: fromFirst, giveUpAt: least}
		for k, i := range suspects {
			if search.look(max(i, first)); search.largest >= least {
				suspects[0], suspects[k] = i, suspects[0]
				return
			}
		}
		if distance := search.run(); distance < least {
			best, least = first, distance
		}
		copy(suspects[1:], suspects[:])
		suspects[0] = search.where
	}
	try(0)
	for stride := 1 << bits.Len(uint(candidates)); stride > 1; stride /= 2 {
		for first := stride / 2; first < candidates; first += stride {
			try(first)
		}
	}
	return best, least
}
