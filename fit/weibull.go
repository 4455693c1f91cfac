package fit

import "math"

// WeibullFit is a Weibull law for a whole sample.
type WeibullFit struct {
	Shape, Scale Estimate
	Distance     Distance
}

// Asymptotic standard errors, from the inverse of the Fisher information, of
// √n·ln(shape) and of √n·shape·ln(scale): √6/π and √(1 + 6(1−γ)²/π²).
const (
	weibullShapeError = 0.7796968
	weibullScaleError = 1.0529316
)

// Weibull fits by maximum likelihood. The intervals take the values as independent.
func Weibull(s *Sample) (WeibullFit, error) {
	if err := s.check(); err != nil {
		return WeibullFit{}, err
	}
	n := s.atLeast[0]
	top := s.logs[len(s.logs)-1] // powers are taken relative to the largest value, so none overflows
	plain := s.powerMoments(0, top)
	shape := 1 / math.Sqrt(plain.variance) / weibullShapeError
	low, high := 0.0, math.Inf(1)
	var weighted moments
	// The likelihood's slope in the shape falls steadily: Newton's method, kept within a bracket.
	for range 200 {
		weighted = s.powerMoments(shape, top)
		slope := 1/shape + plain.mean - weighted.mean
		step := slope / (1/(shape*shape) + weighted.variance)
		if math.Abs(step) < 1e-10*shape {
			break
		}
		if slope > 0 {
			low = shape
		} else {
			high = shape
		}
		if shape += step; shape <= low || shape >= high {
			shape = (low + high) / 2
		}
	}
	logScale := top + math.Log(weighted.weight/n)/shape
	search := distanceSearch{sample: s, giveUpAt: math.Inf(1), survival: func(i int) float64 {
		return math.Exp(-math.Exp(shape * (s.logs[i] - logScale)))
	}}
	return WeibullFit{
		Shape:    logNormalEstimate(math.Log(shape), weibullShapeError/math.Sqrt(n)),
		Scale:    logNormalEstimate(logScale, weibullScaleError/math.Sqrt(n)/shape),
		Distance: Distance{search.run(), s.Len()},
	}, nil
}

type moments struct{ weight, mean, variance float64 }

// powerMoments returns the moments of ln x − origin, each value weighted by (x/e^origin)^power.
func (s *Sample) powerMoments(power, origin float64) (m moments) {
	for i, logX := range s.logs {
		y := logX - origin
		weight := s.count(i) * math.Exp(power*y)
		m.weight += weight
		m.mean += weight * y
		m.variance += weight * y * y
	}
	m.mean /= m.weight
	m.variance = max(m.variance/m.weight-m.mean*m.mean, 0)
	return m
}

// logNormalEstimate is for a positive parameter whose logarithm is estimated with a normal error.
func logNormalEstimate(log, standardError float64) Estimate {
	exp := func(x float64) float64 { return min(math.Exp(x), math.MaxFloat64) }
	return Estimate{Value: exp(log), Low: exp(log - z95*standardError), High: exp(log + z95*standardError)}
}
