package overflow_test

import (
	"fmt"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
	"github.com/fairtail/fairtail/theory/overflow"
)

// What one source loses to a buffer of 100.
func Example() {
	source := theory.Source{Peak: 4, Active: tail.Pareto{Shape: 1.6, Min: 1}, Idle: tail.Exponential{Scale: 24}}
	_, loss, err := overflow.Alone(source, 1.7, 100)
	if err != nil {
		panic(err)
	}
	fmt.Printf("%.5f\n", loss)
	// Output:
	// 0.01495
}

func ExampleAlone() {
	full, loss, _ := overflow.Alone(source(0.1, 1.6, 4), 1.7, 100)
	fmt.Printf("full %.3g of the time, losing %.4g\n", full, loss)
	// Output: full 0.0065 of the time, losing 0.01495
}
