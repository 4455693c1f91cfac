package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/fairtail/fairtail/tail"
)

const (
	// closeEnough is the Kolmogorov–Smirnov distance up to which a law may stand for the values even though the test
	// rejects it. With enough real values, the test rejects every law.
	closeEnough = 0.1
	// maxEmpirical is the most values that an empirical law keeps.
	maxEmpirical = 500
)

// BestLaw returns a law for some positive values, and its Kolmogorov–Smirnov distance from them. The law has the
// values' mean. It is exponential if that fits well, and otherwise the nearest of an exponential, a Weibull,
// a lognormal and a Pareto law. If none of those is near, it is the empirical law of the values themselves.
func BestLaw(values []float64) (best tail.Law, distance float64) {
	s := NewSample(slices.Clone(values))
	distance = math.Inf(1)
	for _, law := range candidateLaws(s, stat.Mean(values, nil)) {
		d := s.distanceTo(func(i int) float64 { return law.Survival(s.values[i]) })
		if d.Value < distance {
			best, distance = law, d.Value
		}
		_, exponential := law.(tail.Exponential)
		if exponential && distance*math.Sqrt(float64(s.Len())) < 1 { // nothing speaks against the simplest law
			return best, distance
		}
	}
	rejected := Distance{Value: distance, N: s.Len()}.Rejected()
	if distance <= closeEnough || !rejected {
		return best, distance
	}
	return empiricalLaw(values), 0
}

// candidateLaws returns laws of the given mean that resemble the sample, the exponential one first.
func candidateLaws(s *Sample, mean float64) []tail.Law {
	exponential := tail.Exponential{Scale: mean}
	weibull, err := Weibull(s)
	if err != nil {
		return []tail.Law{exponential}
	}
	shape := weibull.Shape.Value
	logs := s.logMoments(0, s.logs[0])
	sigma := math.Sqrt(logs.variance)

	// The Pareto law matches the sample's mean logarithm, since the least value alone is too easily swayed.
	// With u = 1/shape, that law has ln E[X] − E[ln X] = −ln(1 − u) − u.
	gap := math.Log(mean) - s.logs[0] - logs.mean
	mismatch := func(u float64) float64 { return math.Abs(-math.Log1p(-u) - u - gap) }
	u := minimise(mismatch, 0.01, 0.99, 10, 1e-7)

	return []tail.Law{
		exponential,
		tail.Weibull{Shape: shape, Scale: mean / math.Gamma(1+1/shape)},
		tail.Lognormal{Median: mean * math.Exp(-sigma*sigma/2), Sigma: sigma},
		tail.Pareto{Shape: 1 / u, Min: mean * (1 - u)},
	}
}

// empiricalLaw returns the law that draws one of the values. If they are many, it keeps the means of nearly equal
// groups of neighbours, scaled so that the overall mean stays the same.
func empiricalLaw(values []float64) tail.Law {
	sorted := slices.Sorted(slices.Values(values))
	groups := make([]float64, min(len(sorted), maxEmpirical))
	for i := range groups {
		from, to := i*len(sorted)/len(groups), (i+1)*len(sorted)/len(groups)
		groups[i] = stat.Mean(sorted[from:to], nil)
	}
	floats.Scale(stat.Mean(sorted, nil)/stat.Mean(groups, nil), groups)
	return tail.NewEmpirical(groups)
}
