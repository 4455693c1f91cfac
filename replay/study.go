package replay

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
	"github.com/fairtail/fairtail/traces/synth"
)

// student makes the fits that only [Fit] and [FitSamples] have.
type student struct {
	ctx     context.Context
	options scenario.Fit
	seed    int64
	flow    string
}

// tails uses up the values.
func (s student) tails(subject Subject, values []float64) ValueFits {
	var options fit.ParetoOptions
	if subject == Sizes || subject == Samples || subject == FlowSizes {
		options = fit.ParetoOptions{Discrete: s.options.Discrete, Min: s.options.Min}
	}
	fits, sample := fitValues(subject, values, int64(len(values)), options)
	if fits.Hill, fits.Tail = sample.Hill(), sample.Tail(); fits.Pareto.Err != nil {
		return fits
	}
	if fits.Rivals = fit.Rivals(sample, fits.Pareto.Fit); s.options.Bootstrap > 0 {
		seed := synth.Random(s.seed, "\x00bootstrap "+string(subject)+" "+s.flow).Uint64()
		if test, err := fits.Pareto.Fit.Bootstrap(s.ctx, sample, s.options.Bootstrap, seed); err == nil {
			fits.Test = &test
		}
	}
	return fits
}

// packets studies all packets or frames of a flow: their sizes, and the gaps between them.
func (s student) packets(fits *Fits, sizes, gaps []float64, frames bool) {
	fits.Memory = memoryOf(sizes, gaps, frames)
	bursts, err := fit.FindBursts(sizes, gaps, s.options.BurstGap.Seconds())
	if fits.Source = (&Fitted[Source]{Err: err}); err == nil {
		fits.Source.Fit = sourceOf(bursts)
	}
	fits.Values = []ValueFits{s.tails(Sizes, sizes), s.tails(Gaps, gaps)}
	if err == nil {
		fits.Values = append(fits.Values, s.tails(Bursts, bursts.Active), s.tails(Silences, bursts.Idle))
	}
}

func sourceOf(b fit.Bursts) Source {
	active, _ := fit.BestLaw(b.Active)
	idle, _ := fit.BestLaw(b.Idle)
	return Source{Threshold: b.Threshold, OnOff: scenario.OnOff{
		Peak: traces.Rate(max(math.Round(b.Peak*8), 1) / 8), Packet: traces.Size(max(math.Round(b.Packet), 1)),
		Active: scenario.LawOf[time.Duration](active), Idle: scenario.LawOf[time.Duration](idle),
	}}
}

const (
	// packetsPerBin keeps the noise of single packets from hiding the memory of their rate.
	packetsPerBin = 10
	maxBins       = 1 << 20
)

func memoryOf(sizes, gaps []float64, frames bool) *Memory {
	var m Memory
	var span float64
	for _, gap := range gaps {
		span += gap
	}
	var series []float64
	switch bins := min(len(sizes)/packetsPerBin, maxBins); {
	case span == 0:
		m.Err = &fit.UnfitError{Reason: "the flow spans no time"}
		return &m
	case frames && slices.Max(gaps) < 1.01*slices.Min(gaps):
		series, m.Period = fit.RemovePeriod(sizes)
		if m.Step = span / float64(len(gaps)) * float64(m.Period); m.Period == 1 {
			m.Period = 0
		}
	default:
		series, m.Step = make([]float64, max(bins, 1)), span/float64(max(bins, 1))
		series[0] = sizes[0]
		var now float64
		for i, gap := range gaps {
			now += gap
			series[min(int(now/m.Step), len(series)-1)] += sizes[i+1]
		}
	}
	m.Values, m.Fitted = len(series), fitted(fit.Hurst(series))
	return &m
}

// addLoads fits the backlogs at the scenario's further loads and rates.
func (p *plan) addLoads(ctx context.Context, r *Result) error {
	var links []scenario.Link
	for _, load := range p.scenario.Fit.Loads {
		links = append(links, scenario.Link{Load: load})
	}
	for _, rate := range p.scenario.Fit.Rates {
		links = append(links, scenario.Link{Rate: rate})
	}
	for _, link := range links {
		other, err := p.at(link)
		if err != nil {
			return err
		}
		again, err := other.run(ctx, job{}, outputs{})
		if err != nil {
			return err
		}
		for i := range len(r.Flows) + 1 {
			if fits := r.flow(i).Fits; fits != nil {
				fits.Backlogs = append(fits.Backlogs, again.flow(i).Fits.Backlogs...)
			}
		}
	}
	return nil
}

// warnOfMemory reports, once each, what speaks against the Hurst parameters.
func (r *Result) warnOfMemory() {
	var own, disagree []string
	var first string
	for i := range len(r.Flows) + 1 {
		flow := r.flow(i)
		if flow.Fits == nil || flow.Fits.Memory == nil || flow.Fits.Memory.Err != nil {
			continue
		}
		memory := flow.Fits.Memory.Fit
		if memory.Warning != "" {
			if own = append(own, flow.Name); len(own) == 1 {
				first = memory.Warning
			}
		}
		if at := slices.IndexFunc(flow.Fits.Backlogs, func(b BacklogFit) bool { h, ok := b.Hurst(); return ok && !memory.Agrees(h) }); at >= 0 {
			disagree = append(disagree, fmt.Sprintf("%s at load %.3g", flow.Name, flow.Fits.Backlogs[at].Load))
		}
	}
	name := func(flows []string) string {
		if len(flows) > 1 {
			return fmt.Sprintf("%s (and %d more; see fits.parquet)", flows[0], len(flows)-1)
		}
		return flows[0]
	}
	if len(own) > 0 {
		r.Warnings = append(r.Warnings, name(own)+": "+first)
	}
	if len(disagree) > 0 {
		r.Warnings = append(r.Warnings, name(disagree)+": H = 1 − ν/2 disagrees with the direct estimates of H; "+
			"the queue's tail is not that of Gaussian long memory, so use ν only at the rate where it was fitted")
	}
}

// Hurst returns 1 − ν/2, or false if ν is no finding. Without an interval for ν, its own is empty.
func (b BacklogFit) Hurst() (fit.Estimate, bool) {
	h := b.Fit.Curve.Hurst()
	e := fit.Estimate{Value: h, Low: h, High: h}
	if in := b.Fit.Intervals; in != nil {
		e.Low, e.High, e.Rough = 1-in.Nu.High/2, 1-in.Nu.Low/2, in.Nu.Rough
	}
	return e, b.Err == nil && !b.Fit.Weak && !b.Fit.TooHeavy()
}

// Models returns a scenario of the on/off sources that [Fit] found for the flows, lasting a day, or nil if it found none.
func (r *Result) Models() *scenario.Scenario {
	s := scenario.New()
	s.Link.Rate, s.Duration = traces.Rate(max(math.Round(float64(r.Rate)*8), 1)/8), 24*time.Hour
	for _, flow := range r.Flows {
		if flow.Fits != nil && flow.Fits.Source != nil && flow.Fits.Source.Err == nil {
			s.Flows = append(s.Flows, scenario.Flow{Name: flow.Name, Weight: &flow.Weight, OnOff: &flow.Fits.Source.Fit.OnOff})
		}
	}
	if len(s.Flows) == 0 {
		return nil
	}
	return s
}
