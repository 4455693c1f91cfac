package twostate_test

import (
	"fmt"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
	"github.com/fairtail/fairtail/theory/twostate"
)

// The exact tail of one source with a power tail.
func Example() {
	source := theory.Source{
		Peak:   2.25,
		Active: tail.ParetoMixture{Shape: 2, Average: 1},
		Idle:   tail.Exponential{Scale: 1},
	}
	above, err := twostate.Of(source, 1.25).Exact()
	if err != nil {
		panic(err)
	}
	fmt.Printf("%.4f %.4f\n", above(10), above(100))
	// Output:
	// 0.3153 0.0278
}

func ExampleQueue_Exact() {
	queue := twostate.Queue{
		Fill:  1,
		Drain: 1.25,
		High:  tail.ParetoMixture{Shape: 2, Average: 1},
		Low:   tail.Exponential{Scale: 1},
	}
	exact, _ := queue.Exact()
	fmt.Printf("%.3g\n", exact(100))
	// Output: 0.0278
}
