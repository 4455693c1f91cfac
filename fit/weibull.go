package fit

import "math"

// WeibullFit is the Weibull law P{X > x} = exp(−(x/Scale)^Shape), fitted to a whole sample.
type WeibullFit struct {
	Shape, Scale Estimate
	Distance     Distance
}

// These give the standard errors for many values. They come from the inverse of the Fisher information.
const (
	weibullShapeError = 0.7796968 // of √n·ln(shape): √6/π
	weibullScaleError = 1.0529316 // of √n·shape·ln(scale): √(1 + 6(1−γ)²/π²), with Euler's constant γ
)

// Weibull fits by maximum likelihood. The intervals take the values as independent.
func Weibull(s *Sample) (WeibullFit, error) {
	if err := s.check(); err != nil {
		return WeibullFit{}, err
	}
	shape, logScale := s.mostLikelyWeibull()
	rootN := math.Sqrt(s.atLeast[0])
	return WeibullFit{
		Shape:    logNormalEstimate(math.Log(shape), weibullShapeError/rootN),
		Scale:    logNormalEstimate(logScale, weibullScaleError/rootN/shape),
		Distance: s.distanceTo(func(i int) float64 { return math.Exp(-math.Exp(shape * (s.logs[i] - logScale))) }),
	}, nil
}

// mostLikelyWeibull solves the likelihood equations for the shape k and the scale:
//
//	1/k + mean(ln x) − Σ x^k·ln x / Σ x^k = 0,    scale^k = mean(x^k).
//
// The left side of the first falls steadily with k. Newton's method finds its root, and a step that would leave
// the known bracket is replaced by bisection.
func (s *Sample) mostLikelyWeibull() (shape, logScale float64) {
	logLargest := s.logs[len(s.logs)-1] // powers are taken relative to the largest value, so none overflows
	unweighted := s.logMoments(0, logLargest)
	shape = 1 / math.Sqrt(unweighted.variance) / weibullShapeError // ln X has the deviation π/(k·√6)
	low, high := 0.0, math.Inf(1)
	var weighted moments
	for range maxNewtonSteps {
		weighted = s.logMoments(shape, logLargest)
		slope := 1/shape + unweighted.mean - weighted.mean
		step := slope / (1/(shape*shape) + weighted.variance)
		if math.Abs(step) < 1e-10*shape {
			break
		}
		if slope > 0 {
			low = shape
		} else {
			high = shape
		}
		shape += step
		if shape <= low || shape >= high {
			shape = (low + high) / 2
		}
	}
	return shape, logLargest + math.Log(weighted.weight/s.atLeast[0])/shape
}

// moments are the total weight of some values, and their weighted mean and variance.
type moments struct{ weight, mean, variance float64 }

// logMoments returns the moments of y = ln x − origin, with each value weighted by e^(power·y). It takes one pass
// and no memory, where gonum's stat.PopMeanVariance would need a slice of weights at every step of the search.
func (s *Sample) logMoments(power, origin float64) moments {
	var total, sum, squares float64
	for i, logX := range s.logs {
		y := logX - origin
		weight := s.count(i) * math.Exp(power*y)
		total += weight
		sum += weight * y
		squares += weight * y * y
	}
	mean := sum / total
	return moments{weight: total, mean: mean, variance: max(squares/total-mean*mean, 0)}
}
