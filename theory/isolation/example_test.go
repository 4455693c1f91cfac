package isolation_test

import (
	"fmt"

	"github.com/fairtail/fairtail/theory/isolation"
)

// The third flow is guaranteed less than it sends, and still keeps its tail.
func Example() {
	flows := []isolation.Flow{isolation.Exact(1, 1.1, 0.9), isolation.Exact(2, 4, 0.8), isolation.Exact(3, 2.6, 0.7), isolation.Exact(9, 8.3, 0.5)}
	third := isolation.Check(isolation.Link{Rate: 16, TotalWeight: 16}, flows)[2]
	fmt.Printf("%s above a weight of %.3f\n", third.Status, third.LeastWeight)
	// Output:
	// LRD isolated above a weight of 2.515
}
