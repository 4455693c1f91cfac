package replay

import (
	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
	"github.com/fairtail/fairtail/theory/isolation"
)

const (
	// maxJudged is the most flows among which LRD isolation is decided. Of more, nearly none have a ν, and it would be uncertain anyway.
	maxJudged = 100_000
	// nuSpread is about the standard deviation of ν in trials. It stands in for a missing interval.
	nuSpread = 0.2
)

// nominalNu returns the ν that goes with a model's Hurst parameter, or false if it has none.
func nominalNu(spec *scenario.Flow) (float64, bool) {
	var law tail.Law
	switch {
	case spec.WB != nil:
		return spec.WB.Nu, true
	case spec.WBB != nil:
		return spec.WBB.Nu, true
	case spec.Video != nil:
		return 2 - 2*spec.Video.Hurst, true
	case spec.FGN != nil:
		return min(2-2*spec.FGN.Hurst, 1), true
	case spec.OnOff != nil:
		law = spec.OnOff.Active.Law()
	case spec.Bursts != nil:
		law = spec.Bursts.Size.Law()
	}
	if shape, power := theory.PowerShape(law); power {
		return min(shape-1, 1), true
	} else if weibull, ok := law.(tail.Weibull); ok {
		return min(weibull.Shape, 1), true
	}
	return 1, spec.Trace == nil && !theory.Subexponential(law)
}

// tailsOf returns the flows with their ν: as fitted, or else as their models have it, or else anywhere from 0 to 1.
func (p *plan) tailsOf(r *Result, replayed bool) []isolation.Flow {
	flows := make([]isolation.Flow, len(r.Flows))
	for i := range flows {
		f, flow := &r.Flows[i], &flows[i]
		*flow = isolation.Flow{Rate: float64(f.MeanRate), Weight: f.Weight, Nu: 1, NuHigh: 1}
		if f.Fits == nil || f.Synthetic && (!replayed || f.Fits.Backlogs[0].Fit.Intervals == nil) {
			if nu, ok := nominalNu(p.spec(i)); ok {
				*flow = isolation.Exact(flow.Rate, flow.Weight, nu)
				continue
			} else if f.Fits == nil {
				continue
			}
		}
		b := f.Fits.Backlogs[0]
		if b.Err == nil {
			flow.Nu = b.Fit.Curve.Nu
		}
		if in := b.Fit.Intervals; in != nil {
			flow.NuLow, flow.NuHigh = in.Nu.Low, in.Nu.High
		} else if b.Err == nil && !b.Fit.Weak {
			flow.NuLow, flow.NuHigh = flow.Nu-2*nuSpread, min(flow.Nu+2*nuSpread, 1)
		}
		if flow.NuLow <= fit.MinNu {
			flow.NuLow = 0
		}
	}
	return flows
}

// judgeIsolation gives each flow its status, and returns the flows as they were judged, or nil.
func (t *theorist) judgeIsolation() []isolation.Flow {
	r := t.r
	if !r.Stable() || t.schedule != nil {
		return nil
	}
	if len(r.Flows) > maxJudged || r.Link.Weight == 0 {
		for i := range r.Flows {
			if r.Flows[i].Isolation = isolation.Uncertain; r.Flows[i].MeanRate < r.Flows[i].GuaranteedRate || len(r.Flows) == 1 {
				r.Flows[i].Isolation = isolation.FlowIsolated
			}
		}
		return nil
	}
	flows := t.tailsOf(r, t.replayed)
	for i, found := range isolation.Check(isolation.Link{Rate: float64(r.Rate), TotalWeight: r.Link.Weight}, flows) {
		if r.Flows[i].Isolation = found.Status; found.To >= 0 {
			r.Flows[i].ExposedTo = &r.Flows[found.To].Name
		}
	}
	return flows
}
