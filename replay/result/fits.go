package result

import (
	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// Fitted is an estimate, or the reason why there is none.
type Fitted[T any] struct {
	Fit T
	Err error // a [*fit.UnfitError], or nil
}

// Fits are the estimates for one flow. A replay makes only some of them: the fits to the backlogs at
// its own rate, and the Pareto and Weibull laws of a sample of the sizes and gaps.
type Fits struct {
	// Backlogs are the fits to the flow alone: first at the run's own link rate, and then at any others.
	Backlogs []BacklogFit
	// OnLink are the fits to its backlog beside the other flows, without intervals. A link that loses has none.
	OnLink map[System]Fitted[fit.WBFit]
	Values []ValueFits
	Memory *Memory
	Source *Fitted[Source]
	// Model stands in for the flow in [Result.Models]. That of the whole link is all the flows' models together.
	Model *Fitted[Model]
	// Nu is the one ν to go by. It is nil if nothing gives any.
	Nu *BestNu
}

// Of returns the fits to a subject, or nil.
func (f *Fits) Of(subject Subject) *ValueFits {
	for i := range f.Values {
		if f.Values[i].Subject == subject {
			return &f.Values[i]
		}
	}
	return nil
}

// BacklogFit is the Weibull bound of a flow alone at its share of a link.
type BacklogFit struct {
	Fitted[fit.WBFit]
	Load float64 // of the link; 0 if the input spans no time
	Rate traces.Rate
	Tail tail.Curve
	// Scaling is the tail by the arrivals' variance at each time scale, or why that does not apply.
	Scaling Fitted[ScalingFit]
	// Forecasts are in falling order of probability. A replay makes none. Check is nil if none is given.
	Forecasts []Forecast
	Check     *ForecastCheck
}

// Hurst returns the Hurst parameter that goes with the fitted ν, H = 1 − ν/2. It reports false if there
// is no fit, if that is weak, or if the tail is heavier than Weibull. If ν has no interval, that of H is a point.
func (b BacklogFit) Hurst() (fit.Estimate, bool) {
	h := b.Fit.Curve.Hurst()
	estimate := fit.Estimate{Value: h, Low: h, High: h}
	if intervals := b.Fit.Intervals; intervals != nil {
		estimate.Low = 1 - intervals.Nu.High/2
		estimate.High = 1 - intervals.Nu.Low/2
		estimate.Rough = intervals.Nu.Rough
	}
	return estimate, b.Err == nil && !b.Fit.Weak && !b.Fit.TooHeavy()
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
	Samples   Subject = "samples"   // the numbers in a file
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
	Test       *fit.ParetoTest // nil unless a bootstrap was asked for
	Hill, Tail []fit.PlotPoint
}

// rejectionLevel is the p at or below which a power law is ruled out, as in
// Clauset, Shalizi and Newman, "Power-law distributions in empirical data".
const rejectionLevel = 0.1

// ParetoRejected reports whether the data rule the Pareto law out.
// That goes by the bootstrap if there was one, and else by a lenient test.
func (v *ValueFits) ParetoRejected() bool {
	if v.Test != nil {
		return v.Test.P <= rejectionLevel
	}
	return v.Pareto.Fit.Distance.Rejected()
}

// Shape returns the Pareto shape and its standard error, from the bootstrap if there was one.
func (v *ValueFits) Shape() (fit.Estimate, float64) {
	if v.Test != nil {
		return v.Test.Shape, v.Test.ShapeError
	}
	return v.Pareto.Fit.Shape, v.Pareto.Fit.StandardError
}

// Memory is the long memory of a flow's rate, or of samples.
type Memory struct {
	Fitted[fit.HurstFit]
	Values int     // in the series
	Step   float64 // seconds for each; 0 for samples
	Period int     // frames in the group of pictures that each is summed over; 0 if there is none
}
