package scenario_test

import (
	"fmt"

	"github.com/fairtail/fairtail/replay/scenario"
)

// A scenario is read, and one key is changed.
func Example() {
	s, err := scenario.Parse("s.yaml", []byte("flows: [{name: noise, poisson: {rate: 1Mbit}}]"))
	if err != nil {
		panic(err)
	}
	if err := s.Set("flows.noise.weight", "3"); err != nil {
		panic(err)
	}
	fmt.Println(*s.Flows[0].Weight, s.Flows[0].Poisson.Rate, "B/s")
	// Output:
	// 3 125000 B/s
}
