package fluid_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/traces"
)

// The tests against an exact reference are in package pgps, where one reference serves both.

func TestBadSetupsAndPacketsAreErrors(t *testing.T) {
	_, err := fluid.NewGPS(fluid.Link{})
	testenv.Says(t, err, "rate")
	for _, weight := range []float64{-1, math.NaN(), math.Inf(1), 1e16} {
		_, err = fluid.NewGPS(fluid.Link{Rate: 1, Flows: []fluid.Flow{{Weight: 1}, {Weight: weight}}})
		testenv.Says(t, err, "weight")
	}
	for want, p := range map[string]traces.Packet{"sort": {Time: -1}, "flow 1": {Flow: 1}, "negative": {Bytes: -1}} {
		gps, err := fluid.NewGPS(fluid.Link{Rate: 1, Flows: []fluid.Flow{{Weight: 1}}})
		testenv.Must(t, err)
		testenv.Says(t, gps.Serve([]traces.Packet{{}, p}, new(fluid.Step)), "packet 1", want)
	}
}

func ExampleGPS() {
	gps, _ := fluid.NewGPS(fluid.Link{Rate: 1000, Flows: []fluid.Flow{{Weight: 3}, {Weight: 1}}})
	var step fluid.Step
	_ = gps.Serve([]traces.Packet{{Flow: 0, Bytes: 1500}, {Flow: 1, Bytes: 1500}}, &step)
	gps.Drain(&step)
	fmt.Printf("%.3g s and %.3g s\n", gps.Flow(0).Delay.Max, gps.Flow(1).Delay.Max)
	// Output: 2 s and 3 s
}
