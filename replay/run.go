package replay

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory/bounds"
	"github.com/fairtail/fairtail/traces"
)

// batchSize keeps a batch, with all that the engines note about it, in the processor's second cache.
const batchSize = 1024

func (p *plan) newEngine(j job, to outputs) (_ engine, err error) {
	if !j.links {
		total, err := fluid.NewQueue(p.result.Rate)
		return windowEngine{total}, err
	}
	var packets *packetTable
	if p.scenario.Packets && to.folder != nil {
		if packets, err = newPacketTable(to.folder, p.result.Flows); err != nil {
			return nil, err
		}
	}
	return p.newLinkEngine(packets, to.capture)
}

// run plays the input once, through everything.
func (p *plan) run(ctx context.Context, j job, to outputs) (*Result, error) {
	server, err := p.newEngine(j, to)
	if err != nil {
		return nil, err
	}
	alone, err := p.newSolos(j)
	if err != nil {
		return nil, err
	}
	census, err := p.feed(ctx, server, alone)
	if err != nil {
		return nil, err
	}
	result := p.result
	result.Flows, result.Warnings = slices.Clone(result.Flows), slices.Clone(result.Warnings)
	end, err := server.drain(&result)
	if err != nil {
		return nil, err
	}
	result.takeCensus(&census, end)
	terms, err := result.study(ctx, j, alone, census.First, end)
	if err == nil && j.links {
		err = result.addBounds(ctx, terms)
	}
	return &result, err
}

func (p *plan) feed(ctx context.Context, server engine, alone solos) (census traces.Census, err error) {
	size := batchSize
	for _, tracked := range p.tracked {
		if tracked {
			size++ // a batch costs a little for each
		}
	}
	batch := make([]traces.Packet, size)
	for arrivals := cancellable(ctx, p.stream(alone.watchFrames)); ; {
		n, err := arrivals.Read(batch)
		if err == io.EOF {
			break
		}
		if err == nil {
			err = server.serve(batch[:n])
		}
		if err != nil {
			return census, err
		}
		alone.arrive(batch[:n])
		census.Add(batch[:n])
	}
	if census.Packets == 0 {
		err = p.scenario.Fault("duration", errors.New("no packet arrives in this time; make it longer, or the rates higher"))
	}
	return census, err
}

func (r *Result) takeCensus(census *traces.Census, end traces.Instant) {
	r.Span, r.Window = census.Seconds(), end.SecondsSince(traces.Instant{Base: census.First})
	r.LargestPacket, r.Link.Count = census.Largest, census.Count
	for i, sent := range census.Flows {
		r.Flows[i].Count = sent
	}
	if silence := census.LongestGap.SecondsSince(0); len(r.Inputs) > 0 && silence > 3600 && silence > r.Span/2 {
		r.Warnings = append(r.Warnings, fmt.Sprintf(
			"one silence takes up %s of the input's %s, and lowers every rate and the load; if a clock jumped, choose a part with --start and --duration",
			units.Seconds(silence), units.Seconds(r.Span)))
	}
	r.Link.Passes = math.Inf(1)
	for i := range r.Flows {
		r.Flows[i].discountLoops(r.Flows[i].Measured)
		r.Link.Passes = min(r.Link.Passes, r.Flows[i].Passes)
	}
	r.Link.discountLoops(r.Link.Measured)
}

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
		if s.tracked && s.alone != nil && flow.Passes <= 1 { // the blocks of a loop repeat one another
			blocks = s.alone.Blocks(alone.Backlog.Tail, r.Window)
		}
		flow.discountLoops(byItself.Measured)
		alone, _ = byItself.In(Alone)
		backlog := r.fitBacklog(flow, alone, blocks)
		if r.ordered() {
			terms.envelopes[i] = bounds.Alone{Bound: backlog.Fit.Envelope, Max: alone.Backlog.Max}
			terms.curves[i] = bounds.Alone{Bound: backlog.Fit.Curve, Max: alone.Backlog.Max}
		}
		if s.tracked {
			flow.Measured = append(flow.Measured, byItself.Measured...)
			flow.Fits = &Fits{Backlogs: []BacklogFit{backlog}}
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
