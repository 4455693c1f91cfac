package simulate

import (
	"context"
	"math"

	"github.com/fairtail/fairtail/internal/memory"
	"github.com/fairtail/fairtail/internal/progress"
	"github.com/fairtail/fairtail/replay/internal/footprint"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/internal/model"
	"github.com/fairtail/fairtail/traces"
)

// expect refuses a pass whose flows or backlog cannot fit into memory.
func expect(ctx context.Context, in *input.Input, options Options, want request) error {
	if !want.link {
		return expectFlows(ctx, in, 0, want.sample)
	}
	if err := expectFlows(ctx, in, systemsOf(in), want.sample); err != nil {
		return err
	}
	return expectBacklog(ctx, in, options)
}

func expectFlows(ctx context.Context, in *input.Input, systems int, sampleLimit uint64) error {
	var sampled int64
	for _, number := range in.Tracked {
		// Only a trace's packets are counted by now, and its sample is of frames if it has any.
		if flow := &in.Flows[number]; !flow.Frames && flow.Passes <= 1 {
			sampled += int64(min(uint64(flow.Packets), sampleLimit, SampleLimit))
		}
	}
	return memory.Expect(ctx,
		footprint.Flows(len(in.Flows), systems), footprint.TrackedFlows(len(in.Tracked), systems, sampled))
}

// systemsOf returns how many systems serve an input's link.
func systemsOf(in *input.Input) int {
	if in.Fluid {
		return 1
	}
	return len(in.Scenario.Link.Schedulers) + 1
}

// steadyPart is the least part of its mean that a Poisson or constant model sends, once its packets are millions.
const steadyPart = 0.99

// expectedCounts returns what each flow will send. It reports whether that is certain, so that no flow sends less.
// It is not for most models, which may stay far from their mean rates for a whole run.
func expectedCounts(in *input.Input) (counts []traces.Count, certain bool) {
	packetOf := make([]float64, len(in.Scenario.Flows)) // the largest, for each model
	for entry := range in.Scenario.Flows {
		if spec := &in.Scenario.Flows[entry]; spec.Trace == nil {
			packetOf[entry] = float64(max(model.GeneratorOf(spec).Packet, 1))
		}
	}
	counts = make([]traces.Count, len(in.Flows))
	certain = true
	for i := range in.Flows {
		flow := &in.Flows[i]
		if !flow.Synthetic {
			counts[i] = flow.Count
			continue
		}
		spec := in.Spec(i)
		certain = certain && (spec.Poisson != nil || spec.Constant != nil)
		bytes := steadyPart * float64(flow.MeanRate) * in.Duration.SecondsSince(0)
		bytes = min(bytes, math.MaxInt64/2/float64(len(in.Flows))) // so that their sum does not overflow
		counts[i] = traces.Count{Bytes: int64(bytes), Packets: int64(bytes / packetOf[in.Entry(i)])}
	}
	return counts, certain
}

func sumOf(counts []traces.Count) (sum traces.Count) {
	for _, count := range counts {
		sum.Packets += count.Packets
		sum.Bytes += count.Bytes
	}
	return sum
}

// rehearse plays the input only to count it, which is many times as quick as a pass that measures.
// It shows the packets to observe, and stops at the first error that this returns. The watcher may be nil.
func rehearse(
	ctx context.Context, in *input.Input, options Options,
	watch input.FrameWatcher, observe func([]traces.Packet) error,
) error {
	options.Stage = progress.Counting
	options.Serial = true // the watcher and the observer may share their counts
	feed, err := newFeeder(in, options, watch)
	if err != nil {
		return err
	}
	return runStages(ctx, options, feed.next, func(b *batch) error { return observe(b.packets) })
}
