package replay

import (
	"fmt"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/tail"
)

// minFitPackets is the fewest packets whose backlog is fitted. The tail of fewer is just the slope on which they drain.
const minFitPackets = 10

func fitted[T any](estimate T, err error) Fitted[T] { return Fitted[T]{estimate, err} }

func (r *Result) fitBacklog(alone tail.Measurement) Fitted[fit.WBFit] {
	var reason string
	switch {
	case alone.Packets < minFitPackets:
		reason = fmt.Sprintf("the flow is too short: %s, and %d are needed", units.Count(alone.Packets, "packet"), minFitPackets)
	case !r.Stable():
		reason = "without a load below 1 the queue has no steady tail"
	default:
		return fitted(fit.WB(alone.Backlog.Tail, float64(r.LargestPacket)))
	}
	return Fitted[fit.WBFit]{Err: &fit.UnfitError{Reason: reason}}
}

func fitValues(values []float64, seen int64) ValueFits {
	fits := ValueFits{Seen: seen, Sampled: len(values)}
	sample := fit.NewSample(values)
	fits.Zeros, fits.Pareto, fits.Weibull = sample.LeftOut, fitted(fit.Pareto(sample)), fitted(fit.Weibull(sample))
	return fits
}

func (r *Result) warnOfFits() {
	weak, tracked := 0, 0
	for i := range r.Flows {
		if fits := r.Flows[i].Fits; fits != nil {
			if tracked++; fits.Backlog.Fit.Weak {
				weak++
			}
		}
	}
	if weak > 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf(
			"ν is weak (*) for %d of %s: too few busy periods went high enough to predict from",
			weak, units.Count(tracked, "tracked flow")))
	}
}
