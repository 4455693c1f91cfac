package fluid_test

import (
	"testing"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/traces"
)

func TestQueueIsMeasuredOnlyWithinTheWindow(t *testing.T) {
	queue, err := fluid.NewQueue(100)
	testenv.Must(t, err)
	queue.Arrive(traces.Packet{Time: 1e9, Bytes: 1000})
	got := queue.Close(0, traces.Instant{Base: 4e9, After: 1})
	testenv.Near(t, "time above 512 B", got.Backlog.Tail.Above(512), 4.0/5, 1e-15)
	testenv.Near(t, "mean backlog", got.Backlog.Mean, 800*4.0/5, 1e-12)
	testenv.Near(t, "delay", got.Delay.Max, 10, 0)
}

func TestEachBlockHoldsItsOwnBusyPeriods(t *testing.T) {
	queue, err := fluid.NewQueue(100)
	testenv.Must(t, err)
	queue.KeepBlocks(0, 10e9)
	// The busy periods last 1, 2 and 3 s. The last is the first to begin after 10 s, so it begins the second block.
	for _, p := range []traces.Packet{{Bytes: 100}, {Time: 5e9, Bytes: 200}, {Time: 12e9, Bytes: 300}} {
		queue.Arrive(p)
	}
	whole := queue.Close(0, traces.Instant{Base: 20e9})
	blocks := queue.Blocks(whole.Backlog.Tail, 20)
	if len(blocks) != 2 {
		t.Fatalf("there are %d blocks", len(blocks))
	}
	for i, want := range []struct{ seconds, busySeconds, busyPeriods float64 }{{12, 3, 2}, {8, 3, 1}} {
		aboveZero := blocks[i].Tail[0]
		testenv.Near(t, "seconds", blocks[i].Seconds, want.seconds, 0)
		testenv.Near(t, "the busy fraction", aboveZero.CCDF, want.busySeconds/want.seconds, 1e-12)
		testenv.Near(t, "busy periods", float64(aboveZero.Excursions), want.busyPeriods, 0)
	}
}

func TestSlottedQueue(t *testing.T) {
	queue, err := fluid.NewSlotted(10, fluid.Buffer{Size: 25}, 1e9, 1)
	testenv.Must(t, err)
	bins := traces.NewBins(0, 1e9, queue.Add)
	bins.Add([]traces.Packet{{Time: 1e8, Bytes: 30}, {Time: 15e8, Bytes: 30}})
	bins.Pour(95e8, 30)
	bins.Close(11e9)
	// The backlogs are 20, 25, 15, 5, five times 0, then 5 and 25.
	got, full := queue.Close()
	testenv.Near(t, "mean backlog", got.Backlog.Mean, 95.0/11, 1e-12)
	testenv.Near(t, "loss", got.LostBytes, 15, 1e-12)
	testenv.Near(t, "full", full, 2.0/11, 0)
	testenv.Near(t, "tail at 16", got.Backlog.Tail.Above(16), 3.0/11, 1e-15)
}
