package fit

import (
	"math"
)

// PlotPoint is a point of a diagnostic plot.
type PlotPoint struct {
	X float64
	Y Estimate // its interval is empty where it has none
}

func plain(y float64) Estimate { return Estimate{Value: y, Low: y, High: y} }

// thinned yields some distinct values, the largest first, so that each has about 5% more values from it up than the one before.
func (s *Sample) thinned(yield func(int) bool) {
	var latest float64
	for i := len(s.values) - 1; i >= 0; i-- {
		if s.atLeast[i] >= 1.05*latest || i == 0 {
			if latest = s.atLeast[i]; !yield(i) {
				return
			}
		}
	}
}

// Hill returns the Pareto shape that the k largest values give, against k. A power tail shows as a level stretch.
func (s *Sample) Hill() (points []PlotPoint) {
	if s.check() != nil {
		return nil
	}
	shapes := paretoShapes(s)
	for i := range s.thinned {
		if k := s.atLeast[i]; i < len(shapes) {
			points = append(points, PlotPoint{k, logNormalEstimate(math.Log(shapes[i]), 1/math.Sqrt(k))})
		}
	}
	return points
}

// Tail returns the share of values that are at least x, against x, at the largest values and some of the others.
func (s *Sample) Tail() (points []PlotPoint) {
	for i := range s.thinned {
		points = append(points, PlotPoint{s.values[i], plain(s.atLeast[i] / s.atLeast[0])})
	}
	return points
}
