package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/fairtail/fairtail/tail"
)

// Bursts is a flow divided at its long gaps.
type Bursts struct {
	Threshold float64 // the longest gap inside a burst, in seconds
	// Active and Idle are the lengths of the bursts and of the silences between them, in seconds. A
	// burst includes the time to produce its first packet at the peak rate.
	Active, Idle []float64
	Peak         float64 // bytes a second within bursts
	Packet       float64 // the mean size
}

// FindBursts divides packets, given their sizes and the gaps between them, at every gap above a threshold.
// A threshold of 0 stands for three times the median of the gaps that are not 0.
func FindBursts(sizes, gaps []float64, threshold float64) (Bursts, error) {
	if len(gaps) != len(sizes)-1 || len(gaps) < minValues || floats.Max(gaps) <= 0 || floats.Max(sizes) <= 0 {
		return Bursts{}, unfit("the flow has too few packets at different times")
	}
	if threshold == 0 {
		positive := slices.DeleteFunc(slices.Clone(gaps), func(gap float64) bool { return gap == 0 })
		slices.Sort(positive)
		threshold = 3 * positive[(len(positive)-1)/2]
	}
	b := Bursts{Threshold: threshold, Packet: stat.Mean(sizes, nil)}
	var inside, seconds float64
	for _, gap := range gaps {
		if gap <= threshold {
			inside, seconds = inside+1, seconds+gap
		}
	}
	if silences := len(gaps) - int(inside); silences < minValues {
		return Bursts{}, unfit("%d gaps are longer than %.3g s, and %d silences are needed", silences, threshold, minValues)
	} else if seconds == 0 {
		return Bursts{}, unfit("no two packets are less than %.3g s apart, apart from simultaneous ones", threshold)
	}
	spacing := seconds / inside
	b.Peak = b.Packet / spacing
	length := spacing
	for _, gap := range gaps {
		if gap <= threshold {
			length += gap
		} else {
			b.Active, b.Idle, length = append(b.Active, length), append(b.Idle, gap-spacing), spacing
		}
	}
	b.Active = append(b.Active, length)
	return b, nil
}

const (
	// fairDistance is the Kolmogorov–Smirnov distance up to which a law may stand for the values, however many they are.
	fairDistance = 0.1
	maxEmpirical = 500
)

// BestLaw returns the exponential, Weibull, lognormal or Pareto law that is nearest to the positive values and
// has their mean, and its Kolmogorov–Smirnov distance. If none is near, the law is the values themselves.
func BestLaw(values []float64) (best tail.Law, distance float64) {
	s, mean := NewSample(slices.Clone(values)), stat.Mean(values, nil)
	laws := []tail.Law{tail.Exponential{Scale: mean}}
	if weibull, err := Weibull(s); err == nil {
		logs := s.powerMoments(0, s.logs[0])
		k, sigma := weibull.Shape.Value, math.Sqrt(logs.variance)
		laws = append(laws, tail.Weibull{Shape: k, Scale: mean / math.Gamma(1+1/k)}, tail.Lognormal{Median: mean * math.Exp(-sigma*sigma/2), Sigma: sigma})
		// The Pareto law with this mean and this mean logarithm; the least value alone would be too easily swayed.
		gap := math.Log(mean) - s.logs[0] - logs.mean
		inverse := minimise(func(u float64) float64 { return math.Abs(-math.Log1p(-u) - u - gap) }, 0.01, 0.99, 10, 1e-7)
		laws = append(laws, tail.Pareto{Shape: 1 / inverse, Min: mean * (1 - inverse)})
	}
	distance = math.Inf(1)
	for i, law := range laws {
		search := distanceSearch{sample: s, giveUpAt: math.Inf(1), survival: func(i int) float64 { return law.Survival(s.values[i]) }}
		if d := search.run(); d < distance {
			best, distance = law, d
		}
		if i == 0 && distance*math.Sqrt(float64(s.Len())) < 1 { // nothing speaks against the simplest
			return best, distance
		}
	}
	if distance <= fairDistance || !(Distance{distance, s.Len()}).Rejected() {
		return best, distance
	}
	return condensed(values), 0
}

// condensed returns the values as a law; of many, the means of equal groups of neighbours.
func condensed(values []float64) tail.Law {
	sorted := slices.Sorted(slices.Values(values))
	groups := make([]float64, min(len(sorted), maxEmpirical))
	for i := range groups {
		groups[i] = stat.Mean(sorted[i*len(sorted)/len(groups):(i+1)*len(sorted)/len(groups)], nil)
	}
	floats.Scale(stat.Mean(sorted, nil)/stat.Mean(groups, nil), groups)
	return tail.NewEmpirical(groups)
}
