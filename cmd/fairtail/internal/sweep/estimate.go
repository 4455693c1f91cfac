package sweep

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/stat/distuv"
)

// upperQuantile is the upper end of a two-sided 95% interval.
const upperQuantile = 0.975

// weightedMean pools one figure over the seeds. Each seed's weight is what its figure was averaged
// over, such as the seconds behind a mean backlog, so the result is that of one long run.
type weightedMean struct{ values, weights []float64 }

// add adds one seed's figure. A seed without weight has measured nothing, and is left out.
func (m *weightedMean) add(value, weight float64) {
	if weight > 0 {
		m.values = append(m.values, value)
		m.weights = append(m.weights, weight)
	}
}

func (m *weightedMean) seeds() int64 { return int64(len(m.values)) }

// estimate returns the weighted mean of at least one value, and its 95% interval if there are two or more.
// No figure here can be negative, so the interval is cut off at 0.
func (m *weightedMean) estimate() (mean float64, low, high *float64) {
	var totalWeight float64
	for _, weight := range m.weights {
		totalWeight += weight
	}
	// mean = Σ wᵢ·xᵢ / W. The sum is taken of the differences from x₀, so that equal values keep every digit.
	first := m.values[0]
	for i, value := range m.values {
		mean += (value - first) * m.weights[i] / totalWeight
	}
	mean += first

	n := float64(len(m.values))
	if n < 2 {
		return mean, nil, nil
	}
	// The weights are random too, so this is a ratio estimator, whose variance is about
	//
	//	n/(n−1) · Σ (wᵢ·(xᵢ − mean) / W)².
	//
	// With equal weights, that is the usual s²/n.
	var squares float64
	for i, value := range m.values {
		squares += math.Pow((value-mean)*m.weights[i]/totalWeight, 2)
	}
	standardError := math.Sqrt(squares * n / (n - 1))
	halfWidth := studentQuantile(n-1) * standardError
	return mean, new(max(mean-halfWidth, 0)), new(mean + halfWidth)
}

// studentQuantiles caches studentQuantile, which is slow to compute and the same for nearly all rows.
var studentQuantiles sync.Map

// studentQuantile returns the upperQuantile of Student's t distribution.
func studentQuantile(degreesOfFreedom float64) float64 {
	if cached, ok := studentQuantiles.Load(degreesOfFreedom); ok {
		return cached.(float64)
	}
	quantile := distuv.StudentsT{Sigma: 1, Nu: degreesOfFreedom}.Quantile(upperQuantile)
	studentQuantiles.Store(degreesOfFreedom, quantile)
	return quantile
}
