package fit

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// ParetoOptions say how a Pareto law is fitted.
type ParetoOptions struct {
	// Discrete fits the law P{X = x} ∝ x^−α of whole numbers, in place of the continuous one.
	Discrete bool
	// Min fixes the value at which the tail starts. If it is 0, [Pareto] searches for the best one.
	Min float64
}

// ParetoFit is the Pareto law P{X > x} = (x/Min)^−Shape, fitted to the values from Min up.
type ParetoFit struct {
	Shape         Estimate // the density's exponent α is one more
	StandardError float64  // of the shape, with Min taken as known
	Min           float64
	Distance      Distance // its N is the number of values in the tail

	options ParetoOptions
	first   int // the index of the tail's first distinct value
}

// Pareto fits by the method of Clauset, Shalizi and Newman, "Power-law distributions in empirical data". It tries
// every distinct value as the minimum, finds the shape for it by maximum likelihood, and keeps the minimum whose
// law has the least Kolmogorov–Smirnov distance from its tail. The interval takes the values as independent.
func Pareto(s *Sample, options ParetoOptions) (ParetoFit, error) {
	if err := s.check(); err != nil {
		return ParetoFit{}, err
	}
	if options.Discrete && (hasFraction(options.Min) || slices.ContainsFunc(s.values, hasFraction)) {
		return ParetoFit{}, unfit("a discrete law needs whole numbers")
	}
	shapes := paretoShapes(s)

	// The search measures the distance to whichever law was fitted last.
	var law paretoTail
	search := distanceSearch{sample: s, byRank: true}
	search.survival = func(i int) float64 { return law.survival(s.values[i], s.logs[i]) }
	if options.Discrete {
		search.mass = func(i int) float64 { return math.Exp(law.logMass(s.logs[i])) }
	}
	fitFrom := func(first int) { law.fit(s.values[first], s.logs[first], 1/shapes[first], options.Discrete) }

	var first int
	if options.Min > 0 {
		first, _ = slices.BinarySearch(s.values, options.Min)
		if first >= len(shapes) {
			return ParetoFit{}, unfit("fewer than %d values, or no two different ones, are at least %g",
				minValues, options.Min)
		}
		// The given minimum may lie below the tail's first value, which adds the same to every ln(x/min).
		logMin := math.Log(options.Min)
		law.fit(options.Min, logMin, 1/shapes[first]+s.logs[first]-logMin, options.Discrete)
	} else {
		first = bestMinimum(&search, len(shapes), fitFrom)
		fitFrom(first)
	}

	search.restart(first, math.Inf(1))
	n := s.atLeast[first]
	standardError := law.deviation() / math.Sqrt(n)
	return ParetoFit{
		Shape:         shapeEstimate(law.shape, standardError),
		StandardError: standardError,
		Min:           law.min,
		Distance:      Distance{Value: search.run(), N: int(n)},
		options:       options,
		first:         first,
	}, nil
}

func hasFraction(x float64) bool { return x != math.Trunc(x) }

// shapeEstimate gives a shape its interval. For n values of a continuous law with a known minimum, the true shape
// over the estimate follows exactly the law Gamma(n, n). A discrete fit takes the n that has its standard error.
func shapeEstimate(shape, standardError float64) Estimate {
	n := math.Pow(shape/standardError, 2)
	ratio := distuv.Gamma{Alpha: n, Beta: n}
	return Estimate{Value: shape, Low: shape * ratio.Quantile(oneSide), High: shape * ratio.Quantile(1-oneSide)}
}

// paretoShapes returns, for each distinct value as the minimum, the most likely shape of a continuous law:
//
//	shape = n / Σ ln(x/min), over the n values from min up.
//
// The list ends at the last minimum that leaves enough values to fit.
func paretoShapes(s *Sample) []float64 {
	shapes := make([]float64, len(s.values)-1)
	usable := 0
	var logExcess float64 // Σ ln(x/min)
	for i := len(shapes) - 1; i >= 0; i-- {
		logExcess += s.atLeast[i+1] * (s.logs[i+1] - s.logs[i])
		shapes[i] = s.atLeast[i] / logExcess
		if usable == 0 && s.atLeast[i] >= minValues && logExcess > 0 {
			usable = i + 1
		}
	}
	return shapes[:usable]
}

// bestMinimum returns the index, below candidates, of the minimum whose law is nearest to its tail. The function
// fitFrom must set the law that the search measures.
//
// A candidate is dismissed as soon as one gap is as large as the best distance so far, and two things make that
// happen early. The candidates are tried from coarse to fine, so a good one is soon known. And each is first
// measured at the values where recent candidates had their largest gaps.
func bestMinimum(search *distanceSearch, candidates int, fitFrom func(first int)) (best int) {
	least := math.Inf(1)
	var recentWorst [8]int
	try := func(first int) {
		fitFrom(first)
		search.restart(first, least)
		for k, i := range recentWorst {
			search.visit(max(i, first))
			if search.largest >= least {
				recentWorst[0], recentWorst[k] = i, recentWorst[0]
				return
			}
		}
		if distance := search.run(); distance < least {
			best, least = first, distance
		}
		copy(recentWorst[1:], recentWorst[:])
		recentWorst[0] = search.largestAt
	}
	try(0)
	for stride := 1 << bits.Len(uint(candidates)); stride > 1; stride /= 2 {
		for first := stride / 2; first < candidates; first += stride {
			try(first)
		}
	}
	return best
}
