package pgps_test

import (
	"slices"
	"testing"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/pgps"
	"github.com/fairtail/fairtail/traces"
)

// The papers leave some cases open, and docs/schedulers.md says how the link decides them. Each test here holds one of
// those conventions, on a link of 1000 B a second, with an example small enough to follow on paper.

// wantDropped checks, under every discipline, which packets a shared buffer drops.
func wantDropped(t *testing.T, bufferSize float64, packets []traces.Packet, want ...int) {
	t.Helper()
	config := linkOf(1000, []float64{1, 1, 1})
	config.Buffer.Size = bufferSize
	for name, discipline := range disciplines {
		_, delays := alone(t, config, discipline, packets)
		var dropped []int
		for i, delay := range delays {
			if delay == traces.Dropped {
				dropped = append(dropped, i)
			}
		}
		if !slices.Equal(dropped, want) {
			t.Errorf("%s drops the packets %v of %v, want %v", name, dropped, packets, want)
		}
	}
}

func TestTheArrivalLosesATieForTheLongestQueue(t *testing.T) {
	full := []traces.Packet{packet(0, 0, 1000), packet(0, 0, 1000), packet(0, 1, 1000)}
	// With the arrival, both queues would hold 2000 B.
	wantDropped(t, 3000, append(full, packet(0, 1, 1000)), 3)
	// With one byte less, the other queue is the longer one.
	wantDropped(t, 3000, append(full, packet(0, 1, 999)), 1)
}

func TestOfTwoOtherLongestQueuesTheFirstFlowLoses(t *testing.T) {
	wantDropped(t, 2000, []traces.Packet{packet(0, 0, 1000), packet(0, 1, 1000), packet(0, 2, 500)}, 0)
	wantDropped(t, 2000, []traces.Packet{packet(0, 1, 1000), packet(0, 0, 1000), packet(0, 2, 500)}, 1)
}

func TestLongestIgnoresThePacketOnTheWire(t *testing.T) {
	// At 0.5 s, flow 0 has a backlog of 3000 B, but only 500 B of it wait. So flow 1's 1000 B are the longest queue.
	queued := []traces.Packet{packet(0, 0, 3000), packet(0.25, 0, 500), packet(0.25, 1, 1000)}
	wantDropped(t, 4300, append(queued, packet(0.5, 2, 600)), 2)
	// That holds for an arrival of flow 0 too.
	wantDropped(t, 4300, append(queued, packet(0.5, 0, 400)), 2)
	// It also holds if the 500 B came while the large packet was still waiting.
	wantDropped(t, 4300, []traces.Packet{queued[0], packet(0, 0, 500), queued[2], packet(0.5, 2, 600)}, 2)
	// The unsent 2500 B do take up room: exactly 300 B more fit.
	wantDropped(t, 4300, append(queued, packet(0.5, 2, 300)))
	wantDropped(t, 4300, append(queued, packet(0.5, 2, 301)), 2)
}

func TestNoQueueLosesForAnArrivalThatCannotFit(t *testing.T) {
	// Flow 0 may queue only 500 B, so pushing out flow 1's packet would not let its arrival in.
	config := linkOf(1000, []float64{1, 1})
	config.Buffer.Size = 2000
	config.Flows[0].Limit = 500
	_, delays := alone(t, config, pgps.WFQ, []traces.Packet{packet(0, 1, 2000), packet(0, 0, 501)})
	wantAll(t, "delays", delays, []float64{2, traces.Dropped}, 0)
}

// linkWithOutage returns a link of two flows that stands still from 1 s to 3 s.
func linkWithOutage(t *testing.T) fluid.Link {
	t.Helper()
	schedule, err := traces.NewSchedule(0, []traces.RateStep{{Rate: 1000}, {At: 1e9}, {At: 3e9, Rate: 1000}}, 0)
	testenv.Must(t, err)
	config := linkOf(1000, []float64{1, 1})
	config.Schedule = schedule
	return config
}

func TestABufferStaysNearlyFullThroughAnOutage(t *testing.T) {
	config := linkWithOutage(t)
	config.Buffer = fluid.Buffer{Size: 2000, Margin: 1000}
	// The 500 B above the margin take half a second, and the outage falls in the middle of that.
	link, _ := alone(t, config, pgps.WFQ, []traces.Packet{packet(0.75, 0, 1500)})
	testenv.Near(t, "time nearly full", link.NearlyFull(), 2.5, 1e-12)
}

func TestNothingIsChosenDuringAnOutage(t *testing.T) {
	config := linkWithOutage(t)
	// In the middle of the outage comes a small packet, whose finish tag is the least.
	small := packet(2, 1, 500)
	for _, c := range []struct {
		name    string
		packets []traces.Packet
		delays  []float64
	}{
		{"a packet that came earlier in it", []traces.Packet{packet(1.5, 0, 1000), small}, []float64{3, 1.5}},
		{
			"a packet that was next at its start",
			[]traces.Packet{packet(0, 0, 1000), packet(0, 0, 1000), small},
			[]float64{1, 4.5, 1.5},
		},
		{"a packet on the wire, which goes on", []traces.Packet{packet(0.5, 0, 2000), small}, []float64{4, 3}},
	} {
		_, delays := alone(t, config, pgps.WFQ, c.packets)
		wantAll(t, c.name, delays, c.delays, 1e-12)
		wantAll(t, c.name+", beside GPS", beside(t, config, pgps.WFQ, c.packets, 1).onLink, c.delays, 1e-12)
	}
}

func TestWF2QTakesTheLeastStartTagWhenADropLeavesNothingEligible(t *testing.T) {
	config := linkOf(1000, []float64{1, 1, 1})
	config.Buffer.Size = 8300
	packets := []traces.Packet{
		packet(0, 0, 1000), // is sent first
		packet(0, 0, 1000), // has the tags S = 1000 and F = 2000
		packet(0, 1, 1200), // is sent second, until 2.2 s
		packet(0, 1, 100),  // has the tags S = 1200 and F = 1300
		packet(0, 2, 5000), // would be the only eligible packet at 2.2 s
		packet(2, 0, 2500), // pushes that one out
	}
	// At 2.2 s, V = 2000/3 + 200/2 is below both start tags. The link does not wait, and does not go by finish tags.
	_, delays := alone(t, config, pgps.WF2Q, packets)
	wantAll(t, "delays", delays, []float64{1, 3.2, 2.2, 3.3, traces.Dropped, 3.8}, 1e-12)
}
