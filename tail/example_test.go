package tail_test

import (
	"fmt"

	"github.com/fairtail/fairtail/tail"
)

// A backlog of 1000 B drains in one second of a window of two.
func Example() {
	var meter tail.Meter
	meter.Track()
	meter.Arrive(1000, 1000)
	meter.Move(1000, 0, 1)
	meter.Idle()
	curve := meter.Measure(2).Backlog.Tail
	fmt.Printf("%.3f %.3f\n", curve.Above(0), curve.Above(512))
	// Output:
	// 0.500 0.244
}
