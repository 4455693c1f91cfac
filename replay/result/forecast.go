package result

import (
	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/tail"
)

// NuSource says what a flow's ν rests on.
type NuSource string

// The sources of ν.
const (
	// NuByScaling is from the arrivals' variance at each time scale, where the formula for Gaussian traffic applies.
	NuByScaling NuSource = "wb_scaling"
	// NuByLeastSquares is from the measured tail of the flow's backlog alone.
	NuByLeastSquares NuSource = "wb"
	// NuByModel is what a model's own parameters imply.
	NuByModel NuSource = "model"
	// NuBySlope is from the same variances as [NuByScaling], where the formula does not apply. It only ranks flows.
	NuBySlope NuSource = "slope"
)

// BestNu is the best supported estimate of how heavy a flow's backlog tail is. A smaller ν is a heavier tail.
// An interval that reaches [fit.MinNu] or [fit.MaxNu] is open at that end.
type BestNu struct {
	fit.Estimate
	Source NuSource
	// Weak means that the data leave ν too open to compute with.
	Weak bool
	// OfSlope is the ν of the arrivals' slope, or nil if they have none.
	OfSlope *fit.Estimate
}

// Hurst returns the Hurst parameter that goes with ν, H = 1 − ν/2, or false if there is none.
//
// A tail that is heavier than Weibull can come from large bursts alone, and says nothing
// of memory. H is then that of the arrivals' slope, and is rough.
func (b BestNu) Hurst() (fit.Estimate, bool) {
	nu := b.Estimate
	if nu.Value <= fit.MinNu && b.OfSlope != nil {
		nu = *b.OfSlope
		nu.Rough = true
	}
	h := fit.Estimate{Value: 1 - nu.Value/2, Low: 1 - nu.High/2, High: 1 - nu.Low/2, Rough: nu.Rough}
	return h, nu.Value > fit.MinNu
}

// ScalingFit is the Weibull tail that Norros's formula gives from the arrivals' variance at each time scale.
type ScalingFit struct {
	Law tail.WB
	Nu  fit.Estimate
}

// Forecast is the backlog that traffic like a flow's would exceed for a part of the time, alone at one rate.
type Forecast struct {
	Probability float64
	// Method is "measured", "wb_scaling", "wb" or "multiscale". It is "none" if the data support no forecast.
	Method string
	Bytes  fit.Estimate
	// Reason says why there is no forecast, and what would give one. It is "" if there is one.
	Reason string
}

// Given reports whether there is a forecast.
func (f Forecast) Given() bool { return f.Reason == "" }

// ForecastCheck is how well each half of a trace forecast the other, with both scaled to the whole's mean rate.
type ForecastCheck struct {
	Probability float64
	// Forecast and Measured are the backlogs of the first and of the second half, in bytes.
	// Each forecast was made from the other half.
	Forecast, Measured [2]float64
	// Factor is by how many times the worse of the two was off. Passed means that this is at most 3.
	Factor float64
	Passed bool
}
