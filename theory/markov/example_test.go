package markov_test

import (
	"fmt"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory/markov"
)

// A source of two states has an exponential tail.
func Example() {
	chain, err := tail.NewChain([]float64{0, 1.5}, [][]float64{{0, 0.25}, {1, 0}})
	if err != nil {
		panic(err)
	}
	above, err := markov.Exact(chain, 0.5)
	if err != nil {
		panic(err)
	}
	fmt.Printf("%.4f %.4f\n", above(0), above(2))
	// Output:
	// 0.6000 0.2207
}

func ExampleExact() {
	chain, _ := tail.NewChain([]float64{0, 1.5}, [][]float64{{0, 0.25}, {1, 0}})
	exact, _ := markov.Exact(chain, 0.5)
	fmt.Printf("%.3f %.3f\n", exact(0), exact(2))
	// Output: 0.600 0.221
}
