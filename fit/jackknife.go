package fit

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// The variance–time and R/S estimators cut the series into windows, and fit how a statistic of the windows
// changes with their length. Their intervals come from the jackknife: the series is divided into stretches, and
// the estimate is repeated with each stretch left out in turn.
const (
	stretches = 16
	// t15 is the 97.5th percentile of Student's law with stretches − 1 degrees of freedom.
	t15 = 2.131449545559323
	// noStretch, as the stretch to leave out, keeps them all.
	noStretch = -1
)

// scale holds a statistic of the windows of one length, summed by the stretch in which each window starts.
type scale struct {
	length     float64
	sum, count [stretches]float64
}

// add takes the statistic of one window, given its index and the number of windows.
func (s *scale) add(window, windows int, value float64) {
	stretch := window * stretches / windows
	s.sum[stretch] += value
	s.count[stretch]++
}

// meanWithout returns the mean of the statistic over the windows outside the given stretch.
func (s *scale) meanWithout(stretch int) float64 {
	sum := floats.Sum(s.sum[:])
	count := floats.Sum(s.count[:])
	if stretch != noStretch {
		sum -= s.sum[stretch]
		count -= s.count[stretch]
	}
	return sum / count
}

// jackknife returns an estimate of H with its interval and plot. The function estimate finds H from the logarithms
// of the scales' lengths and of their mean statistics.
func jackknife(name string, scales []scale, estimate func(logLength, logMean []float64) float64) HurstEstimate {
	if len(scales) < 3 {
		return HurstEstimate{Name: name, Err: unfit("the series is too short for three scales")}
	}
	estimateWithout := func(stretch int) float64 {
		var logLength, logMean []float64
		for i := range scales {
			logLength = append(logLength, math.Log(scales[i].length))
			logMean = append(logMean, math.Log(scales[i].meanWithout(stretch)))
		}
		if !finite(floats.Sum(logMean)) {
			return math.NaN()
		}
		return estimate(logLength, logMean)
	}

	// With k stretches, the estimate's variance is (k−1)/k · Σ (Hᵢ − mean Hᵢ)².
	h := estimateWithout(noStretch)
	var sum, squares float64
	for stretch := range stretches {
		change := estimateWithout(stretch) - h
		sum += change
		squares += change * change
	}
	variance := max(squares-sum*sum/stretches, 0) * (stretches - 1) / stretches
	margin := t15 * math.Sqrt(variance)

	e := HurstEstimate{Name: name, H: Estimate{Value: h, Low: h - margin, High: h + margin}}
	for i := range scales {
		relative := scales[i].meanWithout(noStretch) / scales[0].meanWithout(noStretch)
		e.Plot = append(e.Plot, PlotPoint{X: scales[i].length, Y: pointEstimate(relative)})
	}
	return e
}
