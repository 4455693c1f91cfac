package bounds_test

import (
	"fmt"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory/bounds"
)

// Two bounds on the sum of two Weibull-bounded queues.
func Example() {
	sum := bounds.Sum{Terms: []tail.WB{{C: 0.44, Eta: 0.00025, Nu: 0.6}, {C: 1, Eta: 0.00055, Nu: 0.8}}}
	fmt.Printf("%.4g %.4g\n", sum.General(1e7), sum.Split(1e7))
	// Output:
	// 0.09448 0.008846
}

func ExamplePlace_Sum() {
	place := bounds.Place{Flow: 2, Predecessors: []int{0, 1}, Psi: 0.25}
	sum := place.Sum([]bounds.Alone{
		{Max: 6000},
		{Bound: tail.WB{C: 1, Eta: 0.01, Nu: 0.5}},
		{Bound: tail.WB{C: 2, Eta: 0.001, Nu: 1}},
	})
	fmt.Println(sum.Terms, sum.Constant)
	// Output: [{2 0.001 1} {1 0.02 0.5}] 1500
}
