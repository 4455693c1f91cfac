package isolation_test

import (
	"fmt"

	"github.com/fairtail/fairtail/theory/isolation"
)

// The third flow is guaranteed less than it sends, and still keeps its tail.
func Example() {
	flows := []isolation.Flow{
		isolation.Exact(1, 1.1, 0.9),
		isolation.Exact(2, 4, 0.8),
		isolation.Exact(3, 2.6, 0.7),
		isolation.Exact(9, 8.3, 0.5),
	}
	third := isolation.Check(isolation.Link{Rate: 16, TotalWeight: 16}, flows)[2]
	fmt.Printf("%s above a weight of %.3f\n", third.Status, third.LeastWeight)
	// Output:
	// LRD isolated above a weight of 2.515
}

func ExampleAssign() {
	contracts := []isolation.Contract{
		{Flow: isolation.Exact(2, 0, 0.9)},
		{Flow: isolation.Exact(4, 7, 0.8), Floor: 7},
		{Flow: isolation.Exact(5, 0, 0.7)},
		{Flow: isolation.Exact(3, 0, 0.5)},
	}
	fmt.Println(isolation.Assign(isolation.Link{Rate: 17, TotalWeight: 17}, contracts))
	// Output: [2.01 7 3.64 0]
}
