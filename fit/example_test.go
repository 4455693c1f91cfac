package fit_test

import (
	"fmt"
	"math"

	"github.com/fairtail/fairtail/fit"
)

// The quantiles of a Pareto law give its shape back.
func Example() {
	values := make([]float64, 10_000)
	for i := range values {
		values[i] = math.Pow((float64(i)+0.5)/10_000, -1/1.5)
	}
	found, err := fit.Pareto(fit.NewSample(values), fit.ParetoOptions{Min: 1})
	if err != nil {
		panic(err)
	}
	fmt.Printf("%.2f [%.2f, %.2f]\n", found.Shape.Value, found.Shape.Low, found.Shape.High)
	// Output:
	// 1.50 [1.47, 1.53]
}

func ExamplePareto() {
	values := make([]float64, 1000)
	for i := range values {
		values[i] = 100 * math.Pow((float64(i)+0.5)/1000, -1/1.5)
	}
	sample := fit.NewSample(append(values, 0))
	law, _ := fit.Pareto(sample, fit.ParetoOptions{})
	fmt.Printf("shape %.2f from %.0f, %d left out\n", law.Shape.Value, law.Min, sample.LeftOut)
	// Output: shape 1.50 from 100, 1 left out
}
