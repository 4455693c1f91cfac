package simulate

import (
	"context"
	"math"

	"github.com/fairtail/fairtail/internal/memory"
	"github.com/fairtail/fairtail/replay/internal/footprint"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/traces"
)

// This file keeps a fit, which holds something of every packet, within the limit on memory.

// fewPackets is the most for which a fit's samples just grow as they fill.
const fewPackets = 1 << 18

// keptCounts count what a fit keeps of each tracked flow, and of all flows together.
type keptCounts struct {
	in *input.Input
	// Both of these are by flow, and of the first pass of a loop.
	values  []int64 // in its sample: frames if it has any, and else packets
	packets []int64 // that are kept for its forecasts
	total   int64   // packets, of all flows and all passes
}

func newKeptCounts(in *input.Input) *keptCounts {
	return &keptCounts{in: in, values: make([]int64, len(in.Flows)), packets: make([]int64, len(in.Flows))}
}

func (k *keptCounts) need() memory.Need {
	kept := footprint.Kept{Input: k.total}
	for _, flow := range k.in.Tracked {
		kept.Values += k.values[flow]
		kept.Packets += k.packets[flow]
		kept.LargestSample = max(kept.LargestSample, k.values[flow])
	}
	if len(k.in.Flows) > 1 {
		kept.Values += k.total
		kept.LargestSample = max(kept.LargestSample, k.total)
		for _, packets := range k.packets {
			kept.Packets += packets
		}
	}
	return footprint.Fit(kept)
}

// expectKept returns the least that a fit will keep, and whether that is certain, as [expectedCounts] does.
func expectKept(in *input.Input) (kept *keptCounts, certain bool) {
	counts, certain := expectedCounts(in)
	kept = newKeptCounts(in)
	for i, count := range counts {
		flow := &in.Flows[i]
		kept.total += count.Packets
		kept.packets[i] = count.Packets / int64(max(math.Ceil(flow.Passes), 1))
		if !flow.Frames {
			kept.values[i] = kept.packets[i]
		}
	}
	return kept, certain
}

// countKept plays the input, and counts what a fit will keep. It stops as soon as that cannot fit.
func countKept(ctx context.Context, in *input.Input, options Options) (*keptCounts, error) {
	kept := newKeptCounts(in)
	ends := make([]traces.Time, len(in.Flows))
	for i := range ends {
		ends[i] = traces.Never
		if end, loops := in.FirstPassEnds(i); loops {
			ends[i] = end
		}
	}
	count := func(byFlow []int64, records []traces.Packet) {
		for _, r := range records {
			if r.Time < ends[r.Flow] {
				byFlow[r.Flow]++
			}
		}
	}
	check := func() error {
		for i := range in.Flows {
			if !in.Flows[i].Frames {
				kept.values[i] = kept.packets[i]
			}
		}
		return memory.Expect(ctx, kept.need())
	}

	var nextCheck int64
	countFrames := func(frames []traces.Packet) { count(kept.values, frames) }
	err := rehearse(ctx, in, options, countFrames, func(packets []traces.Packet) error {
		count(kept.packets, packets)
		kept.total += int64(len(packets))
		if kept.total < nextCheck {
			return nil
		}
		nextCheck = kept.total + fewPackets + int64(len(in.Flows)) // a check visits every flow
		return check()
	})
	if err != nil {
		return nil, err
	}
	return kept, check()
}

// sizeSamples gives each sample of a large fit exactly the room that it will fill, or refuses the fit.
// A slice that doubles as it fills would take up to three times as much.
func (a *aloneQueues) sizeSamples(ctx context.Context, in *input.Input, options Options) error {
	expected, certain := expectKept(in)
	if expected.total <= fewPackets {
		return nil
	}
	if certain {
		if err := memory.Expect(ctx, expected.need()); err != nil {
			return err
		}
	}
	kept, err := countKept(ctx, in, options)
	if err != nil {
		return err
	}
	for _, flow := range in.Tracked {
		if err := a.byFlow[flow].sample.makeRoom(ctx, kept.values[flow]); err != nil {
			return err
		}
	}
	if a.total == nil {
		return nil
	}
	return a.total.sample.makeRoom(ctx, kept.total)
}
