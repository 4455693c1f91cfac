package traces_test

import (
	"fmt"

	"github.com/fairtail/fairtail/traces"
)

// A frame is cut into packets, and merged with another flow.
func Example() {
	frames := traces.FromSlice([]traces.Packet{{Time: 10, Flow: 0, Bytes: 2000}})
	voice := traces.FromSlice([]traces.Packet{{Time: 5, Flow: 1, Bytes: 200}, {Time: 20, Flow: 1, Bytes: 200}})
	err := traces.Each(traces.Merge(traces.Segment(frames, 1500), voice), func(batch []traces.Packet) error {
		for _, p := range batch {
			fmt.Println(p.Time, p.Flow, p.Bytes)
		}
		return nil
	})
	if err != nil {
		panic(err)
	}

	// Output:
	// 5 1 200
	// 10 0 1500
	// 10 0 500
	// 20 1 200
}
