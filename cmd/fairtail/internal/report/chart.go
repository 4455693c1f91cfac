package report

import "slices"

// chart is the content of a figure, which can be drawn in any format.
type chart struct {
	id             string // It ends the name of the figure's file.
	title, caption string
	x, y           axis
	series         []series
}

type series struct {
	name string // A series without a name is not in the legend.
	style
	points  []point
	overlay bool // An overlay is clipped to the axes, and does not widen them.
}

// point may have an interval in y, from low to high.
type point struct{ x, y, low, high float64 }

func (p point) hasInterval() bool { return p.high > p.low }

// add adds those points of a series for which the axes have a place, if there are any.
func (c *chart) add(s series) {
	s.points = slices.DeleteFunc(slices.Clone(s.points), func(p point) bool {
		return !c.x.shows(p.x) || !c.y.shows(p.y)
	})
	if len(s.points) > 0 {
		c.series = append(c.series, s)
	}
}

// isEmpty reports whether the chart has nothing to draw but overlays.
func (c *chart) isEmpty() bool {
	return !slices.ContainsFunc(c.series, func(s series) bool { return !s.overlay && len(s.points) > 0 })
}

// extent returns the values that the axes have to cover.
func (c *chart) extent() (xs, ys []float64) {
	for _, s := range c.series {
		if s.overlay {
			continue
		}
		for _, p := range s.points {
			xs = append(xs, p.x)
			ys = append(ys, p.y)
			if p.hasInterval() && c.y.shows(p.high) {
				ys = append(ys, p.high)
			}
		}
	}
	return xs, ys
}

// setRanges gives a range to each axis that has none. The chart must not be empty.
func (c *chart) setRanges() {
	xs, ys := c.extent()
	c.x.cover(xs)
	c.y.cover(ys)
}
