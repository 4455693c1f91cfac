package fit

import "math"

// PlotPoint is a point of a diagnostic plot.
type PlotPoint struct {
	X float64
	Y Estimate // where there is no interval, Low and High equal Value
}

// plotted yields the indexes of the distinct values that a plot shows, the largest value first. They are about
// evenly spaced on a logarithmic axis: each has at least 5% more values from it up than the one before.
// The least value is always included.
func (s *Sample) plotted(yield func(int) bool) {
	const growth = 1.05
	var previous float64
	for i := len(s.values) - 1; i >= 0; i-- {
		if s.atLeast[i] < growth*previous && i > 0 {
			continue
		}
		previous = s.atLeast[i]
		if !yield(i) {
			return
		}
	}
}

// Hill returns the Hill plot: the Pareto shape that the k largest values give, against k. A power tail shows as a
// level stretch. See Hill, "A simple general approach to inference about the tail of a distribution".
func (s *Sample) Hill() (points []PlotPoint) {
	if s.check() != nil {
		return nil
	}
	shapes := paretoShapes(s)
	for i := range s.plotted {
		if i < len(shapes) {
			k := s.atLeast[i]
			points = append(points, PlotPoint{X: k, Y: logNormalEstimate(math.Log(shapes[i]), 1/math.Sqrt(k))})
		}
	}
	return points
}

// Tail returns the fraction of the values that are at least x, against x. It has a point for each of the largest
// values, and for fewer and fewer of the smaller ones.
func (s *Sample) Tail() (points []PlotPoint) {
	for i := range s.plotted {
		points = append(points, PlotPoint{X: s.values[i], Y: pointEstimate(s.atLeast[i] / s.atLeast[0])})
	}
	return points
}
