package capacity

import (
	"fmt"

	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/replay/scenario"
)

// warn says what not to trust in a region.
func warn(r *result.Result, points []point, light lightTraffic) {
	warnOfSmoothing(r, light.smoothed)
	switch r.Region.Method {
	case scenario.MethodAsymptote:
		warnOfAsymptote(r, points)
	case scenario.MethodEstimate:
		warnOfEstimate(r, points)
	case scenario.MethodCautious:
		warnAt(r, points, func(p point) bool { return p.raised },
			"the asymptote is above the many-sources figure, so the asymptote stands as the cautious figure there")
		warnAt(r, points, func(p point) bool { return !p.Crowded && p.OverflowAsymptote > p.OverflowCautious },
			"the asymptote is above the cautious figure, and is not used: the buffer is so small "+
				"that the asymptote counts the active sources twice")
	}
	warnAt(r, points, func(p point) bool { return p.imprecise },
		"the cautious figure and the estimate are beyond the precision of the arithmetic; "+
			"they are rounded up, so more sources may fit than they admit")
}

// warnAt warns of the points to which something applies, if there are any.
func warnAt(r *result.Result, points []point, applies func(point) bool, text string) {
	var n int
	for _, p := range points {
		if applies(p) {
			n++
		}
	}
	if n > 0 {
		r.Warn(result.WarnTheory, fmt.Sprintf("at %d of %s %s", n, units.Count(len(points), "point"), text))
	}
}

func warnOfSmoothing(r *result.Result, flows []string) {
	if len(flows) == 0 {
		return
	}
	subject := flows[0] + " is"
	if len(flows) > 1 {
		subject = fmt.Sprintf("%s and %s are", flows[0], units.Count(len(flows)-1, "other flow"))
	}
	r.Warn(result.WarnTheory, subject+" taken to send at a constant rate, so the region is too large if such "+
		"traffic's bursts fill much of the buffer; describe it as onoff or poisson to have them counted")
}

func warnOfAsymptote(r *result.Result, points []point) {
	target := r.Region.Target
	var worst float64
	for _, p := range points {
		if p.Inside {
			worst = max(worst, targeted(target, p.estimate))
		}
	}
	if worst > target.Limit {
		r.Warn(result.WarnTheory, fmt.Sprintf(
			"the asymptote holds only for very large buffers, and by the estimate the sources that it admits "+
				"come to as much as %.2g, which misses the target; to plan a link, use --method cautious", worst))
	}
}

// warnOfEstimate tells of admitted points that the asymptote refuses. Overflow then comes from very few sources,
// for which the estimate is too low.
func warnOfEstimate(r *result.Result, points []point) {
	warnAt(r, points, func(p point) bool { return p.Inside && p.floor > r.Region.Target.Limit },
		"the estimate admits sources that miss the target by the asymptote, which is the better figure "+
			"where very few sources overflow the buffer; to be safe, use --method cautious")
}
