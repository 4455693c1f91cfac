package theory_test

import (
	"fmt"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
)

// An on/off source is what most results are about.
func Example() {
	source := theory.Source{Peak: 4, Active: tail.Pareto{Shape: 1.6, Min: 1}, Idle: tail.Exponential{Scale: 24}}
	fmt.Printf("%.1f %.1f %v\n", source.Activity(), source.Mean(), theory.Subexponential(source.Active))
	// Output:
	// 0.1 0.4 true
}
