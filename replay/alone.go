package replay

import (
	"context"
	"math"
	"slices"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory/bounds"
	"github.com/fairtail/fairtail/traces"
)

func (f *Flow) discountLoops(measured []Measured) {
	if f.Passes <= 1 {
		return
	}
	for i := range measured {
		for _, curve := range []*tail.Curve{&measured[i].Backlog.Tail, &measured[i].Delay.Tail} {
			*curve = slices.Clone(*curve) // two systems may share one
			for k, p := range *curve {
				(*curve)[k].Excursions = min(p.Excursions, max(int64(math.Round(float64(p.Excursions)/f.Passes)), 1))
			}
		}
	}
}

// aloneTerms are the flows' backlogs alone, by flow number, as the bounds take them.
type aloneTerms struct {
	envelopes, curves []bounds.Alone
}

// study measures and fits the flows by themselves.
func (r *Result) study(ctx context.Context, j job, all solos, start traces.Time, end traces.Instant) (terms aloneTerms, err error) {
	if r.ordered() {
		terms = aloneTerms{make([]bounds.Alone, len(all)), make([]bounds.Alone, len(all))}
	}
	err = eachInParallel(ctx, len(all), func(i int) {
		s, flow := all[i], r.flow(i)
		if s == nil {
			return
		}
		byItself := Flow{Measured: s.close(start, end)}
		alone, _ := byItself.In(Alone)
		var blocks []tail.Block
		if s.tracked && s.alone.exists() && flow.Passes <= 1 { // the blocks of a loop repeat one another
			blocks = s.alone.either().Blocks(alone.Backlog.Tail, r.Window)
		}
		flow.discountLoops(byItself.Measured)
		alone, _ = byItself.In(Alone)
		backlog := r.fitBacklog(flow, alone, blocks)
		if r.ordered() {
			terms.envelopes[i] = bounds.Alone{Bound: backlog.Fit.Envelope, Max: alone.Backlog.Max}
			terms.curves[i] = bounds.Alone{Bound: backlog.Fit.Curve, Max: alone.Backlog.Max}
		}
		if s.tracked {
			flow.Fits = &Fits{Backlogs: []BacklogFit{backlog}, OnLink: r.fitOnLink(flow)}
			flow.Measured = append(flow.Measured, byItself.Measured...)
			r.fitSample(ctx, j, flow, s.sampler)
			s.sampler = nil
		}
	})
	r.warnOfFits()
	return terms, err
}

// fitSample uses up the sample.
func (r *Result) fitSample(ctx context.Context, j job, flow *Flow, sample *sampler) {
	if sample == nil {
		return
	}
	sizes, gaps, seen := sample.take()
	if j.depth == sampledValues {
		ofSizes, _ := fitValues(Sizes, sizes, seen, fit.ParetoOptions{})
		ofGaps, _ := fitValues(Gaps, gaps, max(seen-1, 0), fit.ParetoOptions{})
		flow.Fits.Values = []ValueFits{ofSizes, ofGaps}
		return
	}
	s := student{ctx, r.Scenario.Fit, r.Scenario.Seed, flow.Name}
	if s.packets(flow.Fits, sizes, gaps, flow.Frames); flow == &r.Link {
		totals := make([]float64, len(r.Flows))
		for i := range totals {
			totals[i] = float64(r.Flows[i].Bytes)
		}
		flow.Fits.Values = append(flow.Fits.Values, s.tails(FlowSizes, totals))
	}
}
