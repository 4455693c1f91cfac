package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"
)

// Rival is another law for the tail of a Pareto fit, with the likelihood-ratio test between the two.
type Rival struct {
	Name       string      // exponential, lognormal, weibull_tail or cutoff_pareto
	Parameters []Parameter // none if the best such law is the Pareto law itself
	// LogRatio is ln(Pareto's likelihood / the rival's). Above 0 it speaks for Pareto, and below 0 for the rival.
	LogRatio float64
	// P is the chance of a ratio this far from 0 if neither law is better. Above 0.1 the sign says nothing.
	P float64
}

// Parameter is a named value of a law.
type Parameter struct {
	Name  string
	Value float64
}

// Decided reports whether the test tells the two laws apart.
func (r Rival) Decided() bool { return r.P <= 0.1 }

// Rivals fits other laws to the same tail of s by maximum likelihood, and tests each against the Pareto law.
// It leaves out a law whose likelihood cannot be computed.
func Rivals(s *Sample, pareto ParetoFit) (rivals []Rival) {
	law := pareto.law()
	groups := s.groupedTail(pareto.first)
	n := s.atLeast[pareto.first]
	for _, family := range rivalFamilies(law, groups) {
		best := family.mostLikely(groups, n)
		logMass := family.logMass(best)
		var sum, squares float64 // of the log ratios of all values, which are not grouped here
		for i := pareto.first; i < len(s.values); i++ {
			logRatio := law.logMass(s.logs[i]) - logMass(s.values[i], s.logs[i])
			sum += logRatio * s.count(i)
			squares += logRatio * logRatio * s.count(i)
		}
		if finite(sum) {
			rivals = append(rivals, family.test(best, sum, squares-sum*sum/n))
		}
	}
	return rivals
}

// test compares the family's best law with the Pareto law. It takes R, the sum of the values' log likelihood
// ratios, and n·σ², the sum of their squared deviations from their mean.
func (f *family) test(best []float64, logRatio, deviations float64) Rival {
	// A search that ends this near to Pareto's likelihood was on its way to the Pareto law.
	const negligible = 1e-4
	rival := Rival{Name: f.name, LogRatio: logRatio, P: 1}
	switch {
	case f.containsPareto && logRatio < 0:
		// The family has one more parameter than Pareto's law, so −2R follows χ² with one degree of freedom.
		rival.P = math.Erfc(math.Sqrt(-logRatio))
	case f.containsPareto, f.tendsToPareto && logRatio > -negligible:
		return Rival{Name: f.name, P: 1}
	case deviations > 0:
		// p = erfc(|R|/√(2nσ²)), from Vuong, "Likelihood ratio tests for model selection and non-nested hypotheses".
		rival.P = math.Erfc(math.Abs(logRatio) / math.Sqrt(2*deviations))
	}
	outOfRange := func(p Parameter) bool { return !finite(p.Value) || p.Value == 0 }
	rival.Parameters = slices.DeleteFunc(f.parameters(best), outOfRange)
	return rival
}

// valueGroup is a value that stands for count values near it.
type valueGroup struct{ x, logX, count float64 }

// maxGroups is about the most groups into which a tail is divided.
const maxGroups = 1024

// groupedTail returns the tail from the given distinct value on. In a long tail, values with nearly the same
// logarithm are taken together, since the search for a rival's parameters goes through them hundreds of times.
func (s *Sample) groupedTail(first int) (groups []valueGroup) {
	var width float64 // of a group, in ln x
	if len(s.values)-first > maxGroups {
		width = (s.logs[len(s.logs)-1] - s.logs[first]) / maxGroups
	}
	for i := first; i < len(s.values); {
		start := i
		group := valueGroup{x: s.values[start]}
		for ; i < len(s.values) && s.logs[i] <= s.logs[start]+width; i++ {
			group.logX += s.logs[i] * s.count(i)
			group.count += s.count(i)
		}
		group.logX /= group.count
		if i > start+1 {
			group.x = math.Exp(group.logX)
		}
		groups = append(groups, group)
	}
	return groups
}

// mostLikely returns the free parameters that maximise the likelihood of the groups, which hold n values in all.
func (f *family) mostLikely(groups []valueGroup, n float64) []float64 {
	cost := func(free []float64) float64 {
		logMass := f.logMass(free)
		var sum float64
		for _, g := range groups {
			sum -= logMass(g.x, g.logX) * g.count
		}
		if !finite(sum) {
			return math.MaxFloat64
		}
		return sum / n
	}
	best := f.start
	// The simplex of Nelder and Mead can collapse short of the minimum, so a second search starts afresh from there.
	for range 2 {
		settings := &optimize.Settings{
			FuncEvaluations: 600,
			Converger:       &optimize.FunctionConverge{Absolute: 1e-6 / n, Iterations: 15},
		}
		method := &optimize.NelderMead{SimplexSize: 0.5}
		// A search that ends with an error may still have found a better point.
		result, _ := optimize.Minimize(optimize.Problem{Func: cost}, best, settings, method)
		if result != nil && result.F <= cost(best) {
			best = result.X
		}
	}
	return best
}
