package fitting

import (
	"context"
	"math"
	"time"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/demand"
	"github.com/fairtail/fairtail/internal/parallel"
	"github.com/fairtail/fairtail/replay/internal/simulate"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
	"github.com/fairtail/fairtail/traces/synth"
)

// SampledValues fits Pareto and Weibull laws to each flow's sample of sizes and gaps.
// It comes after [Backlogs], and uses up the samples.
func SampledValues(ctx context.Context, pass *simulate.Pass) error {
	return parallel.Each(ctx, pass.Alone, func(alone *simulate.Alone) error {
		if alone.Sample == nil {
			return nil
		}
		sizes, gaps, seen := alone.Sample.Take()
		alone.In(pass.Result).Fits.Values = []result.ValueFits{
			mainLaws(result.Sizes, sizes, seen, fit.ParetoOptions{}).ValueFits,
			mainLaws(result.Gaps, gaps, max(seen-1, 0), fit.ParetoOptions{}).ValueFits,
		}
		return nil
	})
}

// AllValues gives each flow the laws of its sizes, gaps, bursts and silences, its Hurst parameter and an on/off
// source. The whole link also gets the laws of the flows' sizes. It comes after [Backlogs], and uses up the samples.
func AllValues(ctx context.Context, pass *simulate.Pass) error {
	r := pass.Result
	return parallel.Each(ctx, pass.Alone, func(alone *simulate.Alone) error {
		if alone.Sample == nil {
			return nil
		}
		flow := alone.In(r)
		fitter := sampleFitter{settings: r.Scenario.Fit, seed: r.Scenario.Seed, flow: flow.Name}
		sizes, gaps, _ := alone.Sample.Take()
		fitter.addPackets(ctx, flow, sizes, gaps)
		if alone.Flow == simulate.WholeLink {
			flow.Fits.Values = append(flow.Fits.Values, fitter.allLaws(ctx, result.FlowSizes, flowSizes(r)))
		}
		return nil
	})
}

func flowSizes(r *result.Result) []float64 {
	sizes := make([]float64, len(r.Flows))
	for i := range sizes {
		sizes[i] = float64(r.Flows[i].Bytes)
	}
	return sizes
}

// Samples returns a result with one flow, named after a file, that has nothing but the fits to the file's numbers.
func Samples(
	ctx context.Context, file result.Input, values []float64, settings scenario.Fit, seed int64,
) *result.Result {
	fitter := sampleFitter{settings: settings, seed: seed, flow: ingest.NameAfter(file.Path)}
	// The Hurst parameter goes first, since fitting the laws overwrites the values.
	fits := &result.Fits{Memory: &result.Memory{Values: len(values), Fitted: fitted(fit.Hurst(values))}}
	fits.Values = []result.ValueFits{fitter.allLaws(ctx, result.Samples, values)}
	return &result.Result{
		Scenario: &scenario.Scenario{Seed: seed, Fit: settings},
		Inputs:   []result.Input{file},
		Flows:    []result.Flow{{Name: fitter.flow, Fits: fits}},
	}
}

// sampleFits are fits, with the sorted values that they were made from.
type sampleFits struct {
	result.ValueFits
	sample *fit.Sample
}

// mainLaws fits the Pareto and the Weibull law to some values out of those seen. It overwrites them.
func mainLaws(subject result.Subject, values []float64, seen int64, options fit.ParetoOptions) sampleFits {
	sample := fit.NewSample(values)
	return sampleFits{sample: sample, ValueFits: result.ValueFits{
		Subject: subject,
		Seen:    seen,
		Sampled: len(values),
		Zeros:   sample.LeftOut,
		Pareto:  fitted(fit.Pareto(sample, options)),
		Weibull: fitted(fit.Weibull(sample)),
	}}
}

// sampleFitter makes the fits that need every value of one flow.
type sampleFitter struct {
	settings scenario.Fit
	seed     int64
	flow     string
}

func (f sampleFitter) addPackets(ctx context.Context, flow *result.Flow, sizes, gaps []float64) {
	// These two need the values in their order, and fitting the laws overwrites them.
	memory := longMemory(sizes, gaps, flow.Frames)
	bursts, err := fit.FindBursts(sizes, gaps, f.settings.BurstGap.Seconds())

	fits := flow.Fits
	fits.Memory = memory
	fits.Values = []result.ValueFits{f.allLaws(ctx, result.Sizes, sizes), f.allLaws(ctx, result.Gaps, gaps)}
	if err != nil {
		fits.Source = &result.Fitted[result.Source]{Err: err}
		return
	}
	fits.Source = &result.Fitted[result.Source]{Fit: onOffSource(bursts)}
	fits.Values = append(fits.Values,
		f.allLaws(ctx, result.Bursts, bursts.Active), f.allLaws(ctx, result.Silences, bursts.Idle))
}

// allLaws adds to the main laws their plots, the rivals of the Pareto law, and its bootstrap.
// It overwrites the values.
func (f sampleFitter) allLaws(ctx context.Context, subject result.Subject, values []float64) result.ValueFits {
	var options fit.ParetoOptions
	if subject == result.Sizes || subject == result.FlowSizes || subject == result.Samples {
		options = fit.ParetoOptions{Discrete: f.settings.Discrete, Min: f.settings.Min}
	}
	main := mainLaws(subject, values, int64(len(values)), options)
	fits, sample := main.ValueFits, main.sample
	fits.Hill, fits.Tail = sample.Hill(), sample.Tail()
	if fits.Pareto.Err != nil {
		return fits
	}
	fits.Rivals = fit.Rivals(sample, fits.Pareto.Fit)
	if f.settings.Bootstrap == 0 {
		return fits
	}
	seed := synth.Random(f.seed, "\x00bootstrap "+string(subject)+" "+f.flow).Uint64()
	// A bootstrap that fails leaves the fit without its test. If ctx has ended, the caller sees that.
	if test, err := fits.Pareto.Fit.Bootstrap(ctx, sample, f.settings.Bootstrap, seed); err == nil {
		fits.Test = &test
	}
	return fits
}

func onOffSource(bursts fit.Bursts) result.Source {
	active, _ := fit.BestLaw(bursts.Active)
	idle, _ := fit.BestLaw(bursts.Idle)
	return result.Source{Threshold: bursts.Threshold, OnOff: scenario.OnOff{
		Peak:   demand.WholeBits(bursts.Peak),
		Packet: traces.Size(max(math.Round(bursts.Packet), 1)),
		Active: scenario.LawOf[time.Duration](active),
		Idle:   scenario.LawOf[time.Duration](idle),
	}}
}
