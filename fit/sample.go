package fit

import (
	"math"
	"slices"
)

// minValues is the fewest values, in a sample or in its tail, that a law is fitted to.
const minValues = 10

// Sample is a set of positive values, sorted and counted so that many laws can be tried on it quickly.
type Sample struct {
	// LeftOut counts the values that none of the laws can produce: zero, negative or not finite.
	LeftOut int

	values []float64 // the distinct values, in rising order
	logs   []float64 // their logarithms
	// atLeast[i] counts the values from values[i] up. It has one more entry than values, which is 0.
	atLeast []float64
}

// NewSample returns the sample of the given values. It keeps the slice, and reorders and overwrites it.
func NewSample(values []float64) *Sample {
	given := len(values)
	values = slices.DeleteFunc(values, func(x float64) bool { return !(x > 0) || math.IsInf(x, 0) })
	slices.Sort(values)
	s := &Sample{LeftOut: given - len(values), values: values[:0], atLeast: make([]float64, 0, len(values)+1)}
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

// Len returns the number of values that are fitted, which is without those left out.
func (s *Sample) Len() int { return int(s.atLeast[0]) }

// count returns how often the i-th distinct value occurs.
func (s *Sample) count(i int) float64 { return s.atLeast[i] - s.atLeast[i+1] }

// check returns an [*UnfitError] if the values are too few, or too much alike, for any law.
func (s *Sample) check() error {
	switch {
	case s.Len() < minValues:
		return unfit("%d values above 0, and %d are needed", s.Len(), minValues)
	case len(s.values) == 1:
		return unfit("all values are the same")
	case s.logs[len(s.logs)-1]-s.logs[0] < 1e-4:
		return unfit("all values are the same to four digits")
	case len(s.values) == 2:
		return unfit("there are only two different values")
	}
	return nil
}
