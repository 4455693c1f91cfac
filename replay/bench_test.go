package replay_test

import (
	"fmt"
	"testing"

	"github.com/fairtail/fairtail/replay"
)

// poissonFlows is the speed workload: equal flows of 1000 B packets that load 100 Mbit/s to 0.9.
func poissonFlows(flows, packets int) string {
	return fmt.Sprintf("link: {rate: 100Mbit}\nduration: %gs\nflows: [{name: f, copies: %d, poisson: {rate: %gbit}}]",
		float64(packets)/11250, flows, 90e6/float64(flows))
}

func BenchmarkRun(b *testing.B) {
	for _, flows := range []int{10, 1000} {
		b.Run(fmt.Sprintf("flows=%d", flows), func(b *testing.B) {
			s := parse(b, poissonFlows(flows, 2_000_000))
			var packets int64
			for b.Loop() {
				result, err := replay.Run(b.Context(), s, replay.Options{Dir: b.TempDir()})
				if err != nil {
					b.Fatal(err)
				}
				packets += result.Link.Packets
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(packets), "ns/packet")
		})
	}
}
