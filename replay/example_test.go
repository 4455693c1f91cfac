package replay_test

import (
	"context"
	"fmt"

	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/scenario"
)

// Poisson packets of 1 ms at load 0.5 spend 1.5 ms on the link, as in any M/D/1 queue.
func Example() {
	s, err := scenario.Parse("s.yaml", []byte(`
link: {rate: 8Mbit}
duration: 10min
flows:
  - {name: noise, poisson: {rate: 4Mbit}}
`))
	if err != nil {
		panic(err)
	}
	result, err := replay.Run(context.Background(), s, replay.Options{})
	if err != nil {
		panic(err)
	}
	m, _ := result.Flows[0].In(replay.WFQ)
	fmt.Printf("%.1f ms, violated: %v\n", 1000*m.Delay.Mean, result.Violated())
	// Output:
	// 1.5 ms, violated: false
}
