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
