package sweep

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/stat/distuv"
)

// ratio pools values by their weights, such as each seed's part of the time by its window.
type ratio struct{ values, weights []float64 }

func (r *ratio) add(value, weight float64) {
	if weight > 0 {
		r.values, r.weights = append(r.values, value), append(r.weights, weight)
	}
}

// estimate returns the weighted mean, and a 95% interval from Student's t and the ratio estimator's variance. One seed gives none.
func (r *ratio) estimate() (mean float64, low, high *float64) {
	var total, squares float64
	for _, weight := range r.weights {
		total += weight
	}
	for i, value := range r.values {
		mean += (value - r.values[0]) * r.weights[i] / total
	}
	mean += r.values[0] // so that equal values keep every digit
	n := float64(len(r.values))
	if n < 2 {
		return mean, nil, nil
	}
	for i, value := range r.values {
		squares += math.Pow((value-mean)*r.weights[i]/total, 2)
	}
	half := studentQuantile(n-1) * math.Sqrt(squares*n/(n-1))
	return mean, new(max(mean-half, 0)), new(mean + half)
}

var quantiles sync.Map

// studentQuantile is slow to compute, and the same for nearly all rows.
func studentQuantile(freedom float64) float64 {
	quantile, known := quantiles.Load(freedom)
	if !known {
		quantile = distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(0.975)
		quantiles.Store(freedom, quantile)
	}
	return quantile.(float64)
}
