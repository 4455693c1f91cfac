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

// A scheduler is compared with GPS only on a link without a buffer, so ask whether it was.
func Example_againstGPS() {
	for _, link := range []string{"rate: 8Mbit", "rate: 8Mbit, buffer: 20kB"} {
		text := "{link: {" + link + "}, duration: 1s, flows: [{name: a, copies: 2, poisson: {rate: 3Mbit}}]}"
		s, err := scenario.Parse("s.yaml", []byte(text))
		if err != nil {
			panic(err)
		}
		result, err := replay.Run(context.Background(), s, replay.Options{})
		if err != nil {
			panic(err)
		}
		wfq := result.Flows[0].Measured[0] // the schedulers come first, in the scenario's order
		if comparison, ok := wfq.AgainstGPS(); ok {
			fmt.Println("at most one packet behind GPS:", comparison.Lag <= 1000)
		} else {
			fmt.Println("not compared")
		}
	}
	// Output:
	// at most one packet behind GPS: true
	// not compared
}
