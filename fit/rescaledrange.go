package fit

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// rescaledRange estimates H from Hurst's statistic R/S, which grows as m^H with the length m of a window.
//
// It fits R/S relative to what independent normal values would give. That removes the estimator's bias at H = 0.5
// only. For strong memory it stays too low, so the estimate is marked as rough.
func rescaledRange(x []float64) HurstEstimate {
	// The windows double in length, from about the cube root of the series's length to a quarter of it.
	shortest := max(8, 1<<int(math.Log2(float64(len(x)))/3))
	var scales []scale
	for length := shortest; length <= len(x)/4; length *= 2 {
		s := scale{length: float64(length)}
		windows := len(x) / length
		for i := range windows {
			if ratio, ok := rangeOverDeviation(x[i*length : (i+1)*length]); ok {
				s.add(i, windows, ratio)
			}
		}
		scales = append(scales, s)
	}
	logExpected := make([]float64, len(scales))
	for i, s := range scales {
		logExpected[i] = math.Log(expectedRescaledRange(s.length))
	}
	e := jackknife(RescaledRange, scales, func(logLength, logRatio []float64) float64 {
		floats.Sub(logRatio, logExpected)
		return 0.5 + fitLine(logLength, logRatio).slope
	})
	e.H.Rough = true
	return e
}

// rangeOverDeviation returns R/S of a window, or false if its values are all the same. R is the range of the
// running sum of the values less their mean, and S is their standard deviation.
func rangeOverDeviation(window []float64) (float64, bool) {
	mean := stat.Mean(window, nil)
	var sum, low, high, squares float64
	for _, value := range window {
		deviation := value - mean
		sum += deviation
		squares += deviation * deviation
		if sum < low {
			low = sum
		} else if sum > high {
			high = sum
		}
	}
	return (high - low) / math.Sqrt(squares/float64(len(window))), squares > 1e-24
}

// expectedRescaledRange returns the mean R/S of n independent normal values:
//
//	Γ((n−1)/2) / (√π·Γ(n/2)) · Σ √((n−i)/i), over i = 1 … n−1.
//
// See Anis and Lloyd, "The expected value of the adjusted rescaled Hurst range of independent normal summands".
func expectedRescaledRange(n float64) float64 {
	var sum float64
	for i := 1.0; i < n; i++ {
		sum += math.Sqrt((n - i) / i)
	}
	logNumerator, _ := math.Lgamma((n - 1) / 2)
	logDenominator, _ := math.Lgamma(n / 2)
	return sum * math.Exp(logNumerator-logDenominator) / math.SqrtPi
}
