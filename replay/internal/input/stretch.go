package input

import (
	"context"
	"slices"

	"github.com/fairtail/fairtail/replay/internal/tracefile"
	"github.com/fairtail/fairtail/traces"
)

// stretch is some of a run's time. It includes its start, and not its end.
type stretch struct{ from, until traces.Time }

// Between returns an input with only the packets that arrive from one time until before another, and counts them.
// It is nil if there are none. It must have no fluid, and needs no closing of its own.
//
// The link stays the same: a load does not set its rate anew, and a rate that varies keeps its clock.
func (in *Input) Between(ctx context.Context, from, until traces.Time) (*Input, traces.Census, error) {
	part := in.clone()
	part.only = &stretch{from: from, until: until}
	census, err := tracefile.Count(ctx, part.Packets(nil))
	if err != nil || census.Packets == 0 {
		return nil, census, err
	}
	part.first, part.last = census.First, census.Last
	part.LargestPacket = census.Largest
	for i := range part.Flows {
		flow := &part.Flows[i]
		if flow.Synthetic {
			continue
		}
		flow.Count, flow.MeanRate = traces.Count{}, 0
		if i < len(census.Flows) {
			flow.Count = census.Flows[i]
		}
	}
	link := in.Scenario.Link
	if !link.Varies() {
		link.Rate, link.Load = in.Link.Rate, 0
	}
	part, err = part.With(Change{Link: link, DropShares: true})
	return part, census, err
}

// Repeats reports whether some trace is played more than once, in a loop or as several copies.
func (t *Traffic) Repeats() bool {
	for _, spec := range t.Scenario.Flows {
		if spec.Trace != nil && spec.Copies > 1 {
			return true
		}
	}
	return slices.ContainsFunc(t.Flows, func(f Flow) bool { return f.Passes > 1 })
}
