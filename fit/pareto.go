package fit

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// ParetoOptions say how a Pareto law is fitted.
type ParetoOptions struct {
	// Discrete fits P{X = x} ∝ x^−α exactly, to whole numbers.
	Discrete bool
	// Min fixes where the tail starts. 0 searches for it.
	Min float64
}

// ParetoFit is a Pareto law for the values from Min up.
type ParetoFit struct {
	Shape         Estimate // of the tail; the density's exponent α is one more
	StandardError float64  // of the shape, for the given Min
	Min           float64
	Distance      Distance // its N is the number of values in the tail

	options ParetoOptions
	first   int // the tail's first distinct value
}

// Pareto fits by the method of Clauset, Shalizi and Newman, "Power-law
// distributions in empirical data": the shape by maximum likelihood, from the
// minimum that gives the least Kolmogorov–Smirnov distance. Every distinct
// value is tried as the minimum. The interval takes the values as independent.
func Pareto(s *Sample, options ParetoOptions) (ParetoFit, error) {
	if err := s.check(); err != nil {
		return ParetoFit{}, err
	}
	if options.Discrete && (options.Min != math.Trunc(options.Min) || slices.ContainsFunc(s.values, func(x float64) bool { return x != math.Trunc(x) })) {
		return ParetoFit{}, unfit("a discrete law needs whole numbers")
	}
	fit, shapes := ParetoFit{Min: options.Min, options: options}, paretoShapes(s)
	var law paretoTail
	search := distanceSearch{sample: s, byRank: true, survival: func(i int) float64 { return law.above(s.values[i], s.logs[i]) }}
	if options.Discrete {
		search.mass = func(i int) float64 { return math.Exp(law.logMass(s.logs[i])) }
	}
	choose := func(first int) { law.fit(s.values[first], s.logs[first], 1/shapes[first], options.Discrete) }
	if options.Min > 0 {
		if fit.first, _ = slices.BinarySearch(s.values, options.Min); fit.first >= len(shapes) {
			return ParetoFit{}, unfit("fewer than %d values, or no two different ones, are at least %g", minValues, options.Min)
		}
		logMin := math.Log(options.Min)
		law.fit(options.Min, logMin, 1/shapes[fit.first]+s.logs[fit.first]-logMin, options.Discrete)
	} else {
		fit.first = bestMinimum(&search, len(shapes), choose)
		choose(fit.first)
	}
	search.restart(fit.first, math.Inf(1))
	n := s.atLeast[fit.first]
	fit.Min, fit.Distance = law.min, Distance{search.run(), int(n)}
	fit.StandardError = law.deviation() / math.Sqrt(n)
	// For a continuous law from a known minimum, n·shape/estimate follows a gamma law exactly.
	effective := math.Pow(law.shape/fit.StandardError, 2)
	ratio := distuv.Gamma{Alpha: effective, Beta: effective}
	fit.Shape = Estimate{Value: law.shape, Low: law.shape * ratio.Quantile(0.025), High: law.shape * ratio.Quantile(0.975)}
	return fit, nil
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
func bestMinimum(search *distanceSearch, candidates int, choose func(first int)) (best int) {
	least := math.Inf(1)
	var suspects [8]int
	try := func(first int) {
		choose(first)
		search.restart(first, least)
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
	return best
}
