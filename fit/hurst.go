package fit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// minSeries is the shortest series whose memory is estimated.
const minSeries = 128

// The estimators of the Hurst parameter.
const (
	Whittle       = "whittle"
	LocalWhittle  = "local_whittle"
	Wavelet       = "wavelet"
	VarianceTime  = "variance_time"
	RescaledRange = "rescaled_range"
)

// HurstEstimate is what one estimator finds.
type HurstEstimate struct {
	Name string
	H    Estimate
	Err  error // an [*UnfitError] if it has no estimate
	// Plot is what the estimator fits a line to, against frequency in cycles a value or against scale in values.
	Plot []PlotPoint
}

// HurstFit is what all estimators find in a series.
type HurstFit struct {
	Estimates []HurstEstimate
	// Warning is "" unless the series is not stationary, or the estimators disagree.
	Warning string
}

// Hurst estimates the long memory of a series of values at even steps. It does not change the series.
// The intervals assume fractional Gaussian noise: all of it for Whittle's estimator, its large scales for the others.
func Hurst(series []float64) (HurstFit, error) {
	if len(series) < minSeries {
		return HurstFit{}, unfit("%d values in the series, and %d are needed", len(series), minSeries)
	}
	low, high := floats.Min(series), floats.Max(series)
	size := max(math.Abs(low), math.Abs(high))
	switch {
	case floats.HasNaN(series) || math.IsInf(size, 0):
		return HurstFit{}, unfit("the series has values that are not finite")
	case high/size-low/size <= 1e-12 || size == 0:
		return HurstFit{}, unfit("all values are the same")
	}
	x := make([]float64, len(series))
	for i, value := range series {
		x[i] = value / size
	}
	floats.AddConst(-stat.Mean(x, nil), x)
	spectrum := newPeriodogram(x)
	fit := HurstFit{Estimates: []HurstEstimate{spectrum.whittle(), spectrum.localWhittle(), wavelet(x), varianceTime(x), rescaledRange(x)}}
	fit.judge(slices.IsSorted(series) || slices.IsSortedFunc(series, func(a, b float64) int { return cmp.Compare(b, a) }))
	return fit, nil
}

// judge takes away every estimate that is no Hurst parameter.
func (f *HurstFit) judge(sorted bool) {
	local := f.Estimates[1]
	wanders := sorted || local.Err == nil && local.H.Low > 1
	for i := range f.Estimates {
		switch e := &f.Estimates[i]; {
		case wanders:
			e.Err = unfit("the series is not stationary")
		case e.Err != nil:
		case math.IsNaN(e.H.Low+e.H.High) || math.IsInf(e.H.Low+e.H.High, 0):
			e.Err = unfit("the series does not vary at every scale")
		case e.H.Value >= 1:
			e.Err = unfit("the slope gives %.2f, so the series is not stationary at these scales", e.H.Value)
		case e.H.Value <= 0:
			e.Err = unfit("the slope gives %.2f, so the series is periodic or a series of differences", e.H.Value)
		}
		if e := &f.Estimates[i]; e.Err != nil {
			e.H = Estimate{}
		}
		f.Estimates[i].Plot = slices.DeleteFunc(f.Estimates[i].Plot, func(p PlotPoint) bool { return !(p.Y.Low > 0) || math.IsInf(p.Y.High, 0) })
	}
	if sorted {
		f.Warning = "the series is not stationary (it is sorted, or a running total), so it has no Hurst parameter; of a total, take the differences"
	} else if wanders {
		f.Warning = fmt.Sprintf("the series is not stationary (its low frequencies give H = %.2f), so it has no Hurst parameter; "+
			"if it is a running total or has a trend, take its differences", local.H.Value)
	} else if low, high, ok := f.firmRange(); ok && low.High+0.05 < high.Low {
		f.Warning = fmt.Sprintf("the estimators of H disagree (%.2f to %.2f): the series is no fractional Gaussian noise, "+
			"and those of its large scales, wavelet and local Whittle, deserve more trust", low.Value, high.Value)
	}
}

// firmRange returns the lowest and the highest of the estimates whose intervals are not rough.
func (f HurstFit) firmRange() (low, high Estimate, ok bool) {
	for _, e := range f.Estimates {
		if e.Err != nil || e.H.Rough {
			continue
		}
		if !ok || e.H.High < low.High {
			low = e.H
		}
		if !ok || e.H.Low > high.Low {
			high = e.H
		}
		ok = true
	}
	return low, high, ok
}

// Agrees reports whether h, such as 1 − ν/2, is within 0.05 of the interval of any estimate that is not rough, or there is none.
func (f HurstFit) Agrees(h Estimate) bool {
	_, _, firm := f.firmRange()
	return !firm || slices.ContainsFunc(f.Estimates, func(e HurstEstimate) bool {
		return e.Err == nil && !e.H.Rough && e.H.Low-0.05 <= h.High && h.Low <= e.H.High+0.05
	})
}

func normalEstimate(value, standardError float64) Estimate {
	return Estimate{Value: value, Low: value - z95*standardError, High: value + z95*standardError}
}

// maxPeriod is the longest group of pictures that is looked for; x264's default is 250.
const maxPeriod = 300

// RemovePeriod finds the period of a series, such as a video's group of pictures, and returns the sums over whole
// periods. A series without one comes back as it is, with the period 1.
func RemovePeriod(series []float64) (sums []float64, period int) {
	// Differences take out the slow changes of scene, which correlate at every lag.
	steps := make([]float64, max(min(len(series), 1<<16)-1, 0))
	for i := range steps {
		steps[i] = series[i+1] - series[i]
	}
	correlations := make([]float64, max(min(maxPeriod+1, len(steps)/4), 2))
	for lag := 2; lag < len(correlations); lag++ {
		correlations[lag] = floats.Dot(steps[lag:], steps[:len(steps)-lag]) / floats.Dot(steps, steps)
	}
	strongest := floats.Max(correlations)
	if !(strongest > max(0.25, 5/math.Sqrt(float64(len(steps))))) {
		return series, 1
	}
	period = slices.IndexFunc(correlations, func(c float64) bool { return c >= 0.98*strongest })
	for group := range slices.Chunk(series[:len(series)-len(series)%period], period) {
		sums = append(sums, floats.Sum(group))
	}
	return sums, period
}
