package fitting

import (
	"context"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/demand"
	"github.com/fairtail/fairtail/internal/memory"
	"github.com/fairtail/fairtail/internal/parallel"
	"github.com/fairtail/fairtail/internal/progress"
	"github.com/fairtail/fairtail/replay/internal/footprint"
	"github.com/fairtail/fairtail/replay/internal/simulate"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
	"github.com/fairtail/fairtail/traces/synth"
)

// SampledValues fits Pareto and Weibull laws to each flow's sample of sizes and gaps.
// It comes after [Backlogs], and uses up the samples.
func SampledValues(ctx context.Context, pass *simulate.Pass) error {
	return progress.Each(ctx, progress.FittingValues, pass.Alone, func(alone *simulate.Alone) error {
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
	var values int
	for _, alone := range pass.Alone {
		values += alone.Sample.Len()
	}
	meter := progress.Start(ctx, progress.FittingValues, float64(sortsOfEachValue*values))
	return parallel.Each(ctx, pass.Alone, func(alone *simulate.Alone) error {
		if alone.Sample == nil {
			return nil
		}
		flow := alone.In(r)
		fitter := sampleFitter{settings: r.Scenario.Fit, seed: r.Scenario.Seed, flow: flow.Name, meter: meter}
		sizes, gaps, _ := alone.Sample.Take()
		if err := fitter.addPackets(ctx, flow, sizes, gaps); err != nil {
			return err
		}
		if alone.Flow != simulate.WholeLink {
			return nil
		}
		return fitter.addLaws(ctx, flow.Fits, result.FlowSizes, flowSizes(r))
	})
}

// sortsOfEachValue is the measure of the work, most of which is sorting: the gaps twice, and the sizes once.
const sortsOfEachValue = 3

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
) (*result.Result, error) {
	fitter := sampleFitter{settings: settings, seed: seed, flow: ingest.NameAfter(file.Path)}
	fitter.meter = progress.Start(ctx, progress.FittingValues, float64(len(values)))
	// The Hurst parameter goes first, since fitting the laws overwrites the values.
	fits := &result.Fits{Memory: &result.Memory{Values: len(values)}}
	err := memory.Reserve(ctx, copiesOf(values, hurstCopies), func() { fits.Memory.Fitted = fitted(fit.Hurst(values)) })
	if err != nil {
		return nil, err
	}
	if err := fitter.addLaws(ctx, fits, result.Samples, values); err != nil {
		return nil, err
	}
	return &result.Result{
		Scenario: &scenario.Scenario{Seed: seed, Fit: settings},
		Inputs:   []result.Input{file},
		Flows:    []result.Flow{{Name: fitter.flow, Fits: fits}},
	}, nil
}

// These are about how many copies of their values some estimators hold at once.
const (
	hurstCopies  = 6
	burstCopies  = 1.5 // of the gaps: one for their median, and then the bursts and silences
	sourceCopies = 5   // of the bursts
)

// copiesOf returns the bytes of some copies of the values.
func copiesOf(values []float64, copies float64) float64 {
	return copies * footprint.PerValue * float64(len(values))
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
	meter    *progress.Meter
}

func (f sampleFitter) addPackets(ctx context.Context, flow *result.Flow, sizes, gaps []float64) error {
	// The Hurst parameter and the bursts need the values in their order, and fitting the laws overwrites them.
	fits := flow.Fits
	var bursts fit.Bursts
	var noBursts error
	err := memory.Reserve(ctx, copiesOf(gaps, burstCopies), func() {
		fits.Memory = longMemory(sizes, gaps, flow.Frames)
		bursts, noBursts = fit.FindBursts(sizes, gaps, f.settings.BurstGap.Seconds())
	})
	if err != nil {
		return err
	}
	f.meter.Add(float64(len(gaps)))

	if err := f.addLaws(ctx, fits, result.Sizes, sizes); err != nil {
		return err
	}
	if err := f.addLaws(ctx, fits, result.Gaps, gaps); err != nil {
		return err
	}
	if noBursts != nil {
		fits.Source = &result.Fitted[result.Source]{Err: noBursts}
		return nil //nolint:nilerr // A flow without bursts is a finding, and no failure.
	}
	fits.Source = new(result.Fitted[result.Source])
	err = memory.Reserve(ctx, copiesOf(bursts.Active, sourceCopies), func() { fits.Source.Fit = onOffSource(bursts) })
	if err != nil {
		return err
	}
	if err := f.addLaws(ctx, fits, result.Bursts, bursts.Active); err != nil {
		return err
	}
	return f.addLaws(ctx, fits, result.Silences, bursts.Idle)
}

// addLaws adds the laws of some values to a flow's fits, if there is memory for that. It overwrites the values.
func (f sampleFitter) addLaws(ctx context.Context, fits *result.Fits, subject result.Subject, values []float64) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	defer f.meter.Add(float64(len(values)))
	// The fits would sort the values anyway. They take a count for each value, and two numbers for each distinct one.
	slices.Sort(values)
	bytes := copiesOf(values, 1) + 2*footprint.PerValue*float64(countDistinct(values))
	if f.settings.Bootstrap > 0 {
		bytes += float64(runtime.GOMAXPROCS(0)) * (copiesOf(values, 1) + bytes) // each core fits a sample of its own
	}
	return memory.Reserve(ctx, bytes, func() { fits.Values = append(fits.Values, f.allLaws(ctx, subject, values)) })
}

func countDistinct(sorted []float64) (distinct int) {
	for i, x := range sorted {
		if i == 0 || x != sorted[i-1] {
			distinct++
		}
	}
	return distinct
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
