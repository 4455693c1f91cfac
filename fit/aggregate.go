package fit

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// The two classical estimators fit a line to a statistic of windows against their length. Their
// intervals come from leaving out one stretch of the series at a time (the jackknife).
const (
	stretches = 16
	t15       = 2.131449545559323 // the 97.5th percentile of Student's law with 15 degrees of freedom
)

// scale is a statistic of the windows of one length, summed by the stretch in which each starts.
type scale struct {
	length      float64
	sum, number [stretches]float64
}

func (s *scale) add(window, windows int, value float64) {
	s.sum[window*stretches/windows] += value
	s.number[window*stretches/windows]++
}

// mean leaves out the given stretch, or none for −1.
func (s *scale) mean(without int) float64 {
	sum, number := floats.Sum(s.sum[:]), floats.Sum(s.number[:])
	if without >= 0 {
		sum, number = sum-s.sum[without], number-s.number[without]
	}
	return sum / number
}

// jackknife estimates from the logarithms of the scales' lengths and means.
func jackknife(name string, scales []scale, estimate func(logLength, logMean []float64) float64) HurstEstimate {
	e := HurstEstimate{Name: name}
	if len(scales) < 3 {
		e.Err = unfit("the series is too short for three scales")
		return e
	}
	without := func(stretch int) float64 {
		var logLength, logMean []float64
		for i := range scales {
			logLength, logMean = append(logLength, math.Log(scales[i].length)), append(logMean, math.Log(scales[i].mean(stretch)))
		}
		if sum := floats.Sum(logMean); math.IsNaN(sum) || math.IsInf(sum, 0) {
			return math.NaN()
		}
		return estimate(logLength, logMean)
	}
	h := without(-1)
	var sum, squares float64
	for stretch := range stretches {
		change := without(stretch) - h
		sum, squares = sum+change, squares+change*change
	}
	margin := t15 * math.Sqrt(max(squares-sum*sum/stretches, 0)*(stretches-1)/stretches)
	e.H = Estimate{Value: h, Low: h - margin, High: h + margin}
	for i := range scales {
		e.Plot = append(e.Plot, PlotPoint{scales[i].length, plain(scales[i].mean(-1) / scales[0].mean(-1))})
	}
	return e
}

// varianceTime fits the variance of the means of m values, which falls as m^(2H−2). It is measured about the
// series's own mean, and so is less by n^(2H−2); without that term, the estimate of 0.9 would be about 0.85.
func varianceTime(x []float64) HurstEstimate {
	var scales []scale
	n := float64(len(x))
	means := append([]float64(nil), x...)
	for length := 1.0; len(means) >= stretches; length *= 2 {
		if s := (scale{length: length}); length >= math.Pow(n, 0.15) {
			for i, mean := range means {
				s.add(i, len(means), mean*mean)
			}
			scales = append(scales, s)
		}
		for i := range len(means) / 2 {
			means[i] = (means[2*i] + means[2*i+1]) / 2
		}
		means = means[:len(means)/2]
	}
	return jackknife(VarianceTime, scales, func(logLength, logVariance []float64) float64 {
		return minimise(func(h float64) float64 {
			var weights, sum, squares float64
			for i, logM := range logLength {
				// A scale's error grows with its length.
				power, weight := 2*h-2, math.Exp(-logM/2)
				residual := logVariance[i] - math.Log(math.Abs(math.Expm1(power*(logM-math.Log(n)))))
				weights, sum, squares = weights+weight, sum+weight*residual, squares+weight*residual*residual
			}
			return squares - sum*sum/weights
		}, -0.4, 1.7, 4, 1e-5)
	})
}

// rescaledRange is Hurst's R/S, relative to what independent normal values give (Anis and Lloyd).
// That removes its bias at H = 0.5 only: it stays too low for strong memory.
func rescaledRange(x []float64) HurstEstimate {
	var scales []scale
	for length := max(8, 1<<int(math.Log2(float64(len(x)))/3)); length <= len(x)/4; length *= 2 {
		s, windows := scale{length: float64(length)}, len(x)/length
		for i := range windows {
			if ratio, ok := rangeOverDeviation(x[i*length : (i+1)*length]); ok {
				s.add(i, windows, ratio)
			}
		}
		scales = append(scales, s)
	}
	expected := make([]float64, len(scales))
	for i, s := range scales {
		expected[i] = math.Log(independentRange(s.length))
	}
	e := jackknife(RescaledRange, scales, func(logLength, logRatio []float64) float64 {
		floats.Sub(logRatio, expected)
		return 0.5 + fitLine(logLength, logRatio).slope
	})
	e.H.Rough = true
	return e
}

func rangeOverDeviation(window []float64) (float64, bool) {
	mean := floats.Sum(window) / float64(len(window))
	var walk, low, high, squares float64
	for _, value := range window {
		walk, squares = walk+(value-mean), squares+(value-mean)*(value-mean)
		if walk < low {
			low = walk
		} else if walk > high {
			high = walk
		}
	}
	return (high - low) / math.Sqrt(squares/float64(len(window))), squares > 1e-24
}

func independentRange(n float64) (sum float64) {
	for i := 1.0; i < n; i++ {
		sum += math.Sqrt((n - i) / i)
	}
	above, _ := math.Lgamma((n - 1) / 2)
	below, _ := math.Lgamma(n / 2)
	return sum * math.Exp(above-below) / math.SqrtPi
}
