package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"
)

// Rival is another law for the tail of a Pareto fit, and the likelihood-ratio test between the two.
type Rival struct {
	Name       string      // exponential, lognormal, weibull_tail or cutoff_pareto
	Parameters []Parameter // none if the best such law is the Pareto law itself
	// LogRatio is ln(Pareto's likelihood / the rival's): above 0 it speaks for Pareto.
	LogRatio float64
	// P is the chance of a ratio this far from 0 if neither law is better, by Vuong's test. The
	// cut-off law contains Pareto's, so its test is the nested one. Above 0.1 the sign says nothing.
	P float64
}

// Parameter is a named value of a law.
type Parameter struct {
	Name  string
	Value float64
}

// Decided reports whether the test tells the two laws apart.
func (r Rival) Decided() bool { return r.P <= 0.1 }

// weighted is a value that stands for count values.
type weighted struct{ x, logX, count float64 }

// maxGroups is how finely a long tail is summed up while a rival's parameters are searched.
const maxGroups = 1024

// grouped returns the tail with values of nearly the same logarithm taken together.
func (s *Sample) grouped(first int) (groups []weighted) {
	width := (s.logs[len(s.logs)-1] - s.logs[first]) / maxGroups
	if len(s.values)-first <= maxGroups {
		width = 0
	}
	for i := first; i < len(s.values); {
		group, start := weighted{x: s.values[i]}, i
		for ; i < len(s.values) && s.logs[i] <= s.logs[start]+width; i++ {
			group.logX, group.count = group.logX+s.logs[i]*s.count(i), group.count+s.count(i)
		}
		if group.logX /= group.count; i > start+1 {
			group.x = math.Exp(group.logX)
		}
		groups = append(groups, group)
	}
	return groups
}

// Rivals fits other laws to the same tail of s by maximum likelihood, and tests each against the Pareto law.
func Rivals(s *Sample, pareto ParetoFit) (rivals []Rival) {
	law, groups := pareto.law(), s.grouped(pareto.first)
	n := s.atLeast[pareto.first]
	for _, family := range rivalFamilies(law, groups) {
		best := family.mostLikely(groups, n)
		logMass := family.logMass(best)
		var sum, squares float64
		for i := pareto.first; i < len(s.values); i++ {
			ratio := law.logMass(s.logs[i]) - logMass(s.values[i], s.logs[i])
			sum, squares = sum+ratio*s.count(i), squares+ratio*ratio*s.count(i)
		}
		rival := Rival{Name: family.name, Parameters: family.parameters(best), LogRatio: sum, P: 1}
		switch spread := squares - sum*sum/n; {
		case math.IsNaN(sum) || math.IsInf(sum, 0):
			continue
		case family.nested && sum < 0:
			rival.P = math.Erfc(math.Sqrt(-sum))
		case family.nested || family.tendsToPareto && sum > -1e-4:
			rival.Parameters, rival.LogRatio = nil, 0
		case spread > 0:
			rival.P = math.Erfc(math.Abs(sum) / math.Sqrt(2*spread))
		}
		rival.Parameters = slices.DeleteFunc(rival.Parameters, func(p Parameter) bool { return math.IsInf(p.Value, 0) || math.IsNaN(p.Value) || p.Value == 0 })
		rivals = append(rivals, rival)
	}
	return rivals
}

func (f *family) mostLikely(groups []weighted, n float64) []float64 {
	cost := func(free []float64) (sum float64) {
		logMass := f.logMass(free)
		for _, g := range groups {
			sum -= logMass(g.x, g.logX) * g.count
		}
		if math.IsNaN(sum) || math.IsInf(sum, 0) {
			return math.MaxFloat64
		}
		return sum / n
	}
	best := f.start
	for range 2 { // a fresh simplex gets out of one that has collapsed
		result, _ := optimize.Minimize(optimize.Problem{Func: cost}, best, &optimize.Settings{
			FuncEvaluations: 600, Converger: &optimize.FunctionConverge{Absolute: 1e-6 / n, Iterations: 15},
		}, &optimize.NelderMead{SimplexSize: 0.5})
		if result != nil && result.F <= cost(best) {
			best = result.X
		}
	}
	return best
}
