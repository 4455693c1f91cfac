package simulate

import (
	"cmp"
	"context"

	"github.com/fairtail/fairtail/internal/memory"
	"github.com/fairtail/fairtail/replay/internal/footprint"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/traces"
)

// This file keeps the packets that wait on the link within the limit on memory.

// expectBacklog refuses a replay if the link falls so far behind that its backlog cannot fit.
func expectBacklog(ctx context.Context, in *input.Input, options Options) error {
	if in.Fluid || in.Link.FlowLimits || in.Link.Stable() {
		return nil
	}
	start, length := in.Span()
	counts, certain := expectedCounts(in)
	need := leastBacklog(in, sumOf(counts).Bytes, start+length)
	if memory.Fits(ctx, need) {
		return nil
	}
	if certain {
		return memory.Expect(ctx, need)
	}
	var bytes int64
	return rehearse(ctx, in, options, nil, func(packets []traces.Packet) error {
		if len(packets) == 0 {
			return nil
		}
		for _, p := range packets {
			bytes += int64(p.Bytes)
		}
		return memory.Expect(ctx, leastBacklog(in, bytes, packets[len(packets)-1].Time))
	})
}

// leastBacklog returns the need of what must be waiting at some time, if so many bytes have arrived by then.
// That is all that the link cannot have sent, in packets of the largest size.
func leastBacklog(in *input.Input, arrived int64, at traces.Time) memory.Need {
	start, _ := in.Span()
	sent := float64(in.Link.Rate) * at.SecondsSince(start)
	if in.Link.Schedule != nil {
		sent = in.Link.Schedule.Between(traces.Instant{Base: start}, traces.Instant{Base: at})
	}
	waiting := max(float64(arrived)-sent, 0)
	if in.Link.Buffer.Size > 0 {
		waiting = min(waiting, in.Link.Buffer.Size)
	}
	return footprint.FinalBacklog(int64(waiting/float64(max(in.LargestPacket, 1))), systemsOf(in))
}

// smallBacklog is the most packets that a system may hold without a look at the memory.
const smallBacklog = 1 << 15

// guarded returns a stage that has a system serve each batch, and passes on the departures. Several systems
// may have about the same backlog.
//
// One slice holds all packets that wait, and another all that leave during a batch. Either may take gigabytes
// in a single step, so the stage reserves that memory first.
func guarded(
	ctx context.Context, in *input.Input, system server, systems int, use func(*batch, []traces.Departure) error,
) stage {
	queue := queueCount{in: in}
	serve := func(b *batch) error {
		departures, err := system.serve(b)
		if err != nil {
			return err
		}
		queue.waiting -= int64(len(departures))
		return use(b, departures)
	}
	return func(b *batch) error {
		growth := queue.arrive(b)
		if growth == 0 {
			return serve(b)
		}
		memory.Note(ctx, footprint.Backlog(queue.waiting, systems))
		var serveErr error
		err := memory.Reserve(ctx, growth, func() { serveErr = serve(b) })
		return cmp.Or(err, serveErr)
	}
}

// queueCount follows how many packets wait in a system, to foresee when its slices grow.
type queueCount struct {
	in                   *input.Input
	waiting, mostWaiting int64
	latest               traces.Time // arrival
	meanPacket           float64     // of the latest arrivals
}

// arrive counts a batch, and returns the most bytes that serving it may allocate at once. It ignores small amounts.
func (q *queueCount) arrive(b *batch) (growth float64) {
	q.waiting += int64(len(b.packets))
	if q.waiting > smallBacklog {
		growth = max(q.queueGrowth(), q.departuresGrowth(b))
	}
	if len(b.packets) > 0 {
		q.latest = b.packets[len(b.packets)-1].Time
	}
	return growth
}

// queueGrowth returns the bytes that the waiting packets' slice may newly take. It grows only at a new peak.
func (q *queueCount) queueGrowth() float64 {
	if q.waiting <= q.mostWaiting {
		return 0
	}
	q.mostWaiting = q.waiting
	return footprint.SliceGrowth * footprint.PerQueuedPacket * float64(q.waiting)
}

// departuresGrowth returns the bytes that the slice of a batch's departures may take, while it grows for the last time.
func (q *queueCount) departuresGrowth(b *batch) float64 {
	leaving := float64(q.waiting)
	if len(b.packets) > 0 {
		var bytes float64
		for _, p := range b.packets {
			bytes += float64(p.Bytes)
		}
		// One small packet after a silence must not stand for all that wait, so the mean moves slowly.
		weight := min(float64(len(b.packets))/batchSize, 1)
		q.meanPacket += weight * (bytes/float64(len(b.packets)) - q.meanPacket)
		seconds := b.packets[len(b.packets)-1].Time.SecondsSince(q.latest)
		leaving = min(leaving, float64(q.in.Link.Rate)*seconds/max(q.meanPacket, 1))
	} else if !b.last || q.in.Fluid {
		leaving = 0
	}
	return (1 + footprint.SliceGrowth) * footprint.PerDeparture * leaving
}

// forgetBacklog is for the end of a pass. Its packets are gone then, and must not be blamed for a later shortage.
func forgetBacklog(ctx context.Context) { memory.Note(ctx, memory.Need{Kind: memory.Backlog}) }
