package fit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

const (
	// minSeries is the length of the shortest series whose memory is estimated.
	minSeries = 128
	// hurstTolerance is how far apart two intervals of H may lie and still agree. Real traffic is never exactly
	// fractional Gaussian noise, so the intervals are somewhat too narrow for it.
	hurstTolerance = 0.05
)

// The names of the estimators of the Hurst parameter.
const (
	Whittle       = "whittle"        // fits the whole spectrum of fractional Gaussian noise
	LocalWhittle  = "local_whittle"  // fits a power law to the spectrum's lowest frequencies
	Wavelet       = "wavelet"        // fits how the energy of the wavelet coefficients grows with the scale
	VarianceTime  = "variance_time"  // fits how the variance of a window's mean falls with its length
	RescaledRange = "rescaled_range" // fits how the range of a window's running sum grows with its length
)

// HurstEstimate is what one estimator finds.
type HurstEstimate struct {
	Name string
	H    Estimate
	Err  error // an [*UnfitError] if the estimator has no estimate
	// Plot holds the points that the estimator fits. Their X is a frequency in cycles for each value of the series,
	// or a scale as a number of values.
	Plot []PlotPoint
}

// HurstFit is what all estimators find in a series.
type HurstFit struct {
	Estimates []HurstEstimate
	// Warning is empty unless the series is not stationary, or the estimators disagree.
	Warning string
	// Doubt says how the series differs from fractional Gaussian noise. Unless it is empty, all intervals are rough.
	Doubt string
}

// Hurst estimates the long memory of a series of values at even steps. It does not change the series.
//
// The intervals assume that the series is fractional Gaussian noise. Whittle's estimator assumes that at all
// scales, and the others only at the large ones. Where the series shows otherwise, they are marked as rough.
func Hurst(series []float64) (HurstFit, error) {
	x, err := normalised(series)
	if err != nil {
		return HurstFit{}, err
	}
	spectrum := newPeriodogram(x)
	whole, local := spectrum.whittle(), spectrum.localWhittle()
	fit := HurstFit{
		Estimates: []HurstEstimate{whole, local, wavelet(x), varianceTime(x), rescaledRange(x)},
	}

	fit.Warning = stationarityWarning(series, local)
	stationary := fit.Warning == ""
	fit.Doubt = unlikeNoise(x, spectrum, whole, local)
	for i := range fit.Estimates {
		e := &fit.Estimates[i]
		e.H.Rough = e.H.Rough || fit.Doubt != ""
		e.validate(stationary)
	}
	if stationary {
		fit.Warning = fit.disagreementWarning()
	}
	return fit, nil
}

// normalised returns a copy of the series with the mean 0, scaled so that no square can overflow.
func normalised(series []float64) ([]float64, error) {
	if len(series) < minSeries {
		return nil, unfit("%d values in the series, and %d are needed", len(series), minSeries)
	}
	low, high := floats.Min(series), floats.Max(series)
	size := max(math.Abs(low), math.Abs(high))
	switch {
	case floats.HasNaN(series) || math.IsInf(size, 0):
		return nil, unfit("the series has values that are not finite")
	case size == 0 || high/size-low/size <= 1e-12:
		return nil, unfit("all values are the same")
	}
	x := make([]float64, len(series))
	for i, value := range series {
		x[i] = value / size
	}
	floats.AddConst(-stat.Mean(x, nil), x)
	return x, nil
}

// stationarityWarning says why the series is not stationary, or is empty. A stationary series has H < 1, and the
// local Whittle estimator can tell, because it still works above 1.
func stationarityWarning(series []float64, local HurstEstimate) string {
	falling := func(a, b float64) int { return cmp.Compare(b, a) }
	switch {
	case slices.IsSorted(series) || slices.IsSortedFunc(series, falling):
		return "the series is not stationary (it is sorted, or a running total), so it has no Hurst parameter; " +
			"of a total, take the differences"
	case local.Err == nil && local.H.Low > 1:
		return fmt.Sprintf("the series is not stationary (its low frequencies give H = %.2f), so it has no "+
			"Hurst parameter; if it is a running total or has a trend, take its differences", local.H.Value)
	}
	return ""
}

// validate replaces an estimate that cannot be a Hurst parameter by an error. It also removes the points that a
// logarithmic plot cannot show.
func (e *HurstEstimate) validate(stationary bool) {
	if !stationary {
		e.Err = unfit("the series is not stationary")
	} else if e.Err == nil {
		e.Err = checkHurst(e.H)
	}
	if e.Err != nil {
		e.H = Estimate{}
	}
	e.Plot = slices.DeleteFunc(e.Plot, func(p PlotPoint) bool { return !(p.Y.Low > 0) || math.IsInf(p.Y.High, 0) })
}

func checkHurst(h Estimate) error {
	switch {
	case !finite(h.Low + h.High):
		return unfit("the series does not vary at every scale")
	case h.Value >= 1:
		return unfit("the slope gives %.2f, so the series is not stationary at these scales", h.Value)
	case h.Value <= 0:
		return unfit("the slope gives %.2f, so the series is periodic or a series of differences", h.Value)
	}
	return nil
}

// unbiased returns the estimates that exist, but for R/S, which is too low even on Gaussian noise.
func (f HurstFit) unbiased() (estimates []Estimate) {
	for _, e := range f.Estimates {
		if e.Err == nil && e.Name != RescaledRange {
			estimates = append(estimates, e.H)
		}
	}
	return estimates
}

// disagreementWarning is empty unless two unbiased estimates have intervals that lie apart.
func (f HurstFit) disagreementWarning() string {
	estimates := f.unbiased()
	if len(estimates) == 0 {
		return ""
	}
	lowest := slices.MinFunc(estimates, func(a, b Estimate) int { return cmp.Compare(a.High, b.High) })
	highest := slices.MaxFunc(estimates, func(a, b Estimate) int { return cmp.Compare(a.Low, b.Low) })
	if lowest.High+hurstTolerance >= highest.Low {
		return ""
	}
	return fmt.Sprintf("the estimators of H disagree (%.2f to %.2f): the series is no fractional Gaussian noise, "+
		"and those of its large scales, wavelet and local Whittle, deserve more trust", lowest.Value, highest.Value)
}

// Agrees reports whether a Hurst parameter from elsewhere, such as 1 − ν/2, fits these estimates. It does if its
// interval comes within 0.05 of that of any estimate other than R/S, or if there is no such estimate.
func (f HurstFit) Agrees(h Estimate) bool {
	estimates := f.unbiased()
	near := func(e Estimate) bool { return e.Low-hurstTolerance <= h.High && h.Low <= e.High+hurstTolerance }
	return len(estimates) == 0 || slices.ContainsFunc(estimates, near)
}
