package standin

import (
	"context"
	"time"

	"github.com/fairtail/fairtail/internal/memory"
	"github.com/fairtail/fairtail/replay/internal/footprint"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
)

// target is the traffic that one model is to stand in for: a flow, or the pool of those without a model of their own.
type target struct {
	name     string
	owner    *result.Flow // whose Fits get the model; the whole link for the pool
	flows    []int
	count    traces.Count
	rate     traces.Rate
	weight   float64
	duration time.Duration

	// These are filled in by observe.
	profile  *profile
	backlogs []float64 // the 99% backlog at each load
}

func (t *target) include(number int, flow *result.Flow) {
	t.flows = append(t.flows, number)
	t.count.Packets += flow.Packets
	t.count.Bytes += flow.Bytes
	t.rate += flow.MeanRate
	t.weight += flow.Weight
}

// observe plays the input, and gives each target its profile and its backlogs. It returns the whole link's backlogs.
func observe(ctx context.Context, in *input.Input, targets []*target, loads []float64) ([]float64, error) {
	start, length := in.Span()
	var linkPackets int64
	for _, t := range targets {
		linkPackets += t.count.Packets
	}
	// A flow that is in no target has no bytes, so it does no harm in the first.
	targetOf := make([]int32, len(in.Flows))
	framesInto := make([]*profile, len(in.Flows))
	rates := make([]traces.Rate, len(targets))
	for i, t := range targets {
		steps := profileSteps(t.count.Packets, linkPackets)
		bytes := footprint.PerValue * float64(steps)
		if err := memory.Reserve(ctx, bytes, func() { t.profile = newProfile(start, length, steps) }); err != nil {
			return nil, err
		}
		rates[i] = t.rate
		for _, flow := range t.flows {
			targetOf[flow] = int32(i)
		}
		if len(t.flows) == 1 && !spreadsFrames(in.Spec(t.flows[0])) {
			framesInto[t.flows[0]] = t.profile
		}
	}
	noteFrames := func(frames []traces.Packet) {
		for _, frame := range frames {
			if p := framesInto[frame.Flow]; p != nil {
				p.addFrame(frame)
			}
		}
	}
	packets := traces.Map(in.Packets(noteFrames), func(batch []traces.Packet) {
		for i := range batch {
			batch[i].Flow = targetOf[batch[i].Flow]
			targets[batch[i].Flow].profile.addPacket(batch[i])
		}
	})
	measured, err := measure(ctx, packets, rates, loads)
	if err != nil {
		return nil, err
	}
	for i, t := range targets {
		t.backlogs = measured.byFlow[i]
	}
	return measured.whole, nil
}

// spreadsFrames reports whether a frame's packets arrive one by one. A model of frames would send them at once.
func spreadsFrames(flow *scenario.Flow) bool { return flow.Trace != nil && flow.Trace.Spread }
