package fit

import (
	"math"
	"slices"
)

// minValues is the fewest values, in a sample or in its tail, that a law is fitted to.
const minValues = 10

// Sample is a set of values, ready for fitting.
type Sample struct {
	// LeftOut counts the values that no law here can give: zero, negative or not finite.
	LeftOut int

	values []float64 // the distinct ones, rising
	logs   []float64 // their logarithms
	// atLeast[i] counts the values from values[i] up. It ends with a 0.
	atLeast []float64
}

// NewSample takes over values, and reorders and overwrites them.
func NewSample(values []float64) *Sample {
	all := len(values)
	values = slices.DeleteFunc(values, func(x float64) bool { return !(x > 0) || math.IsInf(x, 0) })
	slices.Sort(values)
	s := &Sample{LeftOut: all - len(values), values: values[:0], atLeast: make([]float64, 0, len(values)+1)}
	for i, x := range values {
		if i == 0 || x != s.values[len(s.values)-1] {
			s.values = append(s.values, x)
			s.atLeast = append(s.atLeast, float64(len(values)-i))
		}
	}
	s.atLeast = append(s.atLeast, 0)
	s.logs = make([]float64, len(s.values))
	for i, x := range s.values {
		s.logs[i] = math.Log(x)
	}
	return s
}

// Len returns the number of values that are fitted.
func (s *Sample) Len() int { return int(s.atLeast[0]) }

// count returns how often the i-th distinct value occurs.
func (s *Sample) count(i int) float64 { return s.atLeast[i] - s.atLeast[i+1] }

func (s *Sample) check() error {
	switch n := s.Len(); {
	case n < minValues:
		return unfit("%d values above 0, and %d are needed", n, minValues)
	case len(s.values) == 1:
		return unfit("all values are the same")
	case s.logs[len(s.logs)-1]-s.logs[0] < 1e-4:
		return unfit("all values are the same to four digits")
	case len(s.values) == 2:
		return unfit("there are only two different values")
	}
	return nil
}

// Distance is the Kolmogorov–Smirnov distance between some values and the law fitted to them.
type Distance struct {
	Value float64
	N     int // number of values
}

// Rejected reports whether the law is too far from the values to have produced
// them, at the 5% level. The test is lenient, because the law was fitted to these
// same values: a rejection is firm, and a pass proves little.
func (d Distance) Rejected() bool { return d.Value*math.Sqrt(float64(d.N)) > 1.358 }
