package fluid_test

import (
	"fmt"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/traces"
)

// Two flows share the link from the moment that both have something to send.
func Example() {
	gps, err := fluid.NewGPS(fluid.Link{Rate: 1000, Flows: []fluid.Flow{{Weight: 1}, {Weight: 1}}})
	if err != nil {
		panic(err)
	}
	var step fluid.Step
	packets := []traces.Packet{{Time: 0, Flow: 0, Bytes: 1000}, {Time: 0.5e9, Flow: 1, Bytes: 1000}}
	if err := gps.Serve(packets, &step); err != nil {
		panic(err)
	}
	gps.Drain(&step)
	for _, d := range step.Departures {
		fmt.Println("flow", d.Flow, "leaves at", d.Time.SecondsSince(0)+d.Delay)
	}
	// Output:
	// flow 0 leaves at 1.5
	// flow 1 leaves at 2
}
