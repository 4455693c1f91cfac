package fitting

import (
	"fmt"

	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay/result"
)

func warnOfWeakFits(r *result.Result) {
	var weak, tracked int
	for i := range r.Flows {
		fits := r.Flows[i].Fits
		if fits == nil {
			continue
		}
		tracked++
		if fits.Nu != nil && fits.Nu.Weak {
			weak++
		}
	}
	if weak > 0 {
		r.Warn(result.WarnWeakFit, fmt.Sprintf(
			"ν is weak (*) for %d of %s: the trace leaves it too open to compute with",
			weak, units.Count(tracked, "tracked flow")))
	}
}

// WarnOfHurst reports, once each, what speaks against the flows' Hurst parameters. It comes after all fits.
func WarnOfHurst(r *result.Result) {
	var doubted, disagreeing []string
	var firstDoubt string
	for flow := range r.All() {
		if flow.Fits == nil || flow.Fits.Memory == nil || flow.Fits.Memory.Err != nil {
			continue
		}
		if doubt := flow.Fits.Memory.Fit.Warning; doubt != "" {
			if len(doubted) == 0 {
				firstDoubt = doubt
			}
			doubted = append(doubted, flow.Name)
		}
		if load, found := disagreement(flow.Fits); found {
			disagreeing = append(disagreeing, fmt.Sprintf("%s at load %.3g", flow.Name, load))
		}
	}
	if len(doubted) > 0 {
		r.Warn(result.WarnHurst, firstOf(doubted)+": "+firstDoubt)
	}
	if len(disagreeing) > 0 {
		r.Warn(result.WarnHurst, firstOf(disagreeing)+": H = 1 − ν/2 disagrees with the direct estimates of H; "+
			"the queue's tail is not that of Gaussian long memory, so use ν only at the rate where it was fitted")
	}
}

// disagreement returns the first load at which the H of a flow's backlog is not that of its rate.
func disagreement(fits *result.Fits) (load float64, found bool) {
	for _, backlog := range fits.Backlogs {
		if h, ok := backlog.Hurst(); ok && !fits.Memory.Fit.Agrees(h) {
			return backlog.Load, true
		}
	}
	return 0, false
}

func firstOf(flows []string) string {
	if len(flows) > 1 {
		return fmt.Sprintf("%s (and %d more; see fits.parquet)", flows[0], len(flows)-1)
	}
	return flows[0]
}
