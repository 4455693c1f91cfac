package synth_test

import (
	"fmt"

	"github.com/fairtail/fairtail/traces"
	"github.com/fairtail/fairtail/traces/synth"
)

// A thousand seconds of Poisson packets come to the nominal rate.
func Example() {
	model := synth.Poisson{Rate: 125_000, Packet: 1000}
	var census traces.Census
	err := traces.Each(model.Stream(0, 1000e9, synth.Random(1, "noise")), func(batch []traces.Packet) error {
		census.Add(batch)
		return nil
	})
	if err != nil {
		panic(err)
	}
	fmt.Printf("%.1f Mbit/s\n", 8e-6*float64(census.Bytes)/census.Seconds())
	// Output:
	// 1.0 Mbit/s
}
