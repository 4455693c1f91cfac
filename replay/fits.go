package replay

import (
	"fmt"
	"slices"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
	"github.com/fairtail/fairtail/traces/synth"
)

// Fitted is an estimate, or the reason why there is none.
type Fitted[T any] struct {
	Fit T
	Err error // a [*fit.UnfitError], or nil
}

func fitted[T any](estimate T, err error) Fitted[T] { return Fitted[T]{estimate, err} }

// Fits are the estimates for one flow. [Run] makes only the first backlog's, and those of sizes and gaps without rivals.
type Fits struct {
	Backlogs []BacklogFit // at the run's own link rate, and then at any others
	// OnLink are the fits to its backlog beside the other flows, without intervals. A link that loses has none.
	OnLink map[System]Fitted[fit.WBFit]
	Values []ValueFits
	Memory *Memory
	Source *Fitted[Source]
}

// BacklogFit is the Weibull bound of a flow alone at its share of a link.
type BacklogFit struct {
	Fitted[fit.WBFit]
	Load float64 // of the link; 0 if the input spans no time
	Rate traces.Rate
	Tail tail.Curve
}

// Subject is what some values are.
type Subject string

// The subjects.
const (
	Sizes     Subject = "size"      // bytes in a packet or frame
	Gaps      Subject = "gap"       // seconds between two
	Bursts    Subject = "burst"     // seconds of a burst
	Silences  Subject = "silence"   // seconds between two bursts
	FlowSizes Subject = "flow_size" // bytes in a flow
	Samples   Subject = "samples"   // of [FitSamples]
)

// ValueFits are the laws fitted to some values.
type ValueFits struct {
	Subject Subject
	Seen    int64 // values in the flow
	Sampled int   // of those, how many were kept
	Zeros   int   // of those, how many were left out for being 0 or less
	Pareto  Fitted[fit.ParetoFit]
	Weibull Fitted[fit.WeibullFit]

	Rivals     []fit.Rival
	Test       *fit.ParetoTest // nil unless asked for
	Hill, Tail []fit.PlotPoint
}

// Of returns the fits to a subject, or nil.
func (f *Fits) Of(subject Subject) *ValueFits {
	if at := slices.IndexFunc(f.Values, func(v ValueFits) bool { return v.Subject == subject }); at >= 0 {
		return &f.Values[at]
	}
	return nil
}

// Memory is the long memory of a flow's rate, or of samples.
type Memory struct {
	Fitted[fit.HurstFit]
	Values int     // in the series
	Step   float64 // seconds for each; 0 for samples
	Period int     // frames in the group of pictures that each is summed over; 0 if there is none
}

// Source is an on/off source that stands for a flow.
type Source struct {
	scenario.OnOff
	Threshold float64 // the longest gap inside a burst, in seconds
}

// minFitPackets is the fewest packets whose backlog is fitted. The tail of fewer is just the slope on which they drain.
const minFitPackets = 10

func (r *Result) fitBacklog(flow *Flow, alone tail.Measurement, blocks []tail.Block) BacklogFit {
	b := BacklogFit{Load: r.Load, Rate: flow.Share, Tail: alone.Backlog.Tail}
	switch {
	case alone.Packets < minFitPackets && !flow.Fluid:
		b.Err = &fit.UnfitError{Reason: fmt.Sprintf("the flow is too short: %s, and %d are needed", units.Count(alone.Packets, "packet"), minFitPackets)}
	case !r.Stable():
		b.Err = &fit.UnfitError{Reason: "without a load below 1 the queue has no steady tail"}
	default:
		b.Fitted = fitted(fit.WB(alone.Backlog.Tail, float64(r.LargestPacket)))
		b.Fit.Resample(blocks, synth.Random(r.Scenario.Seed, "\x00blocks "+flow.Name))
	}
	return b
}

func (r *Result) fitOnLink(flow *Flow) map[System]Fitted[fit.WBFit] {
	if len(flow.Measured) == 0 || r.Link.Measured[0].LostBytes > 0 {
		return nil
	}
	fits := make(map[System]Fitted[fit.WBFit])
	for _, m := range flow.Measured {
		fits[m.System] = r.fitBacklog(flow, m.Measurement, nil).Fitted
	}
	return fits
}

// fitValues uses up the values, and returns them as a sample.
func fitValues(subject Subject, values []float64, seen int64, options fit.ParetoOptions) (ValueFits, *fit.Sample) {
	fits := ValueFits{Subject: subject, Seen: seen, Sampled: len(values)}
	sample := fit.NewSample(values)
	fits.Zeros, fits.Pareto, fits.Weibull = sample.LeftOut, fitted(fit.Pareto(sample, options)), fitted(fit.Weibull(sample))
	return fits, sample
}

func (r *Result) warnOfFits() {
	weak, tracked := 0, 0
	for i := range r.Flows {
		if fits := r.Flows[i].Fits; fits != nil {
			if tracked++; fits.Backlogs[0].Fit.Weak {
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
