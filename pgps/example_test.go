package pgps_test

import (
	"fmt"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/pgps"
	"github.com/fairtail/fairtail/traces"
)

// WFQ sends whole packets, so the first is not slowed by the second.
func Example() {
	link, err := pgps.New(fluid.Link{Rate: 1000, Flows: []fluid.Flow{{Weight: 1}, {Weight: 1}}}, pgps.WFQ)
	if err != nil {
		panic(err)
	}
	packets := []traces.Packet{{Time: 0, Flow: 0, Bytes: 1000}, {Time: 0.5e9, Flow: 1, Bytes: 1000}}
	if _, err := link.Send(packets); err != nil {
		panic(err)
	}
	departures, err := link.Drain(nil)
	if err != nil {
		panic(err)
	}
	for _, d := range departures {
		fmt.Println("flow", d.Flow, "leaves at", d.Time.SecondsSince(0)+d.Delay)
	}
	// Output:
	// flow 0 leaves at 1
	// flow 1 leaves at 2
}
