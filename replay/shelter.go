package replay

import (
	"context"
	"math"
	"slices"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/theory"
	"github.com/fairtail/fairtail/theory/bounds"
	"github.com/fairtail/fairtail/theory/isolation"
	"github.com/fairtail/fairtail/traces"
)

// maxSheltered is for how many flows, the largest first, other shares are tried. Each costs up to one more queue for every flow.
const maxSheltered = 8

// shelter finds the flows that are LRD isolated though the shares put a heavier one before
// them. It measures them, and the lighter flows that they need, again at shares that do not.
func (t *theorist) shelter(ctx context.Context, flows []isolation.Flow, places []bounds.Place) (map[int]bounds.Sum, error) {
	type member struct {
		flow, of int
		factor   float64 // ψ, or 1 for the flow itself
		queue    single
	}
	if flows == nil {
		return nil, nil
	}
	link := isolation.Link{Rate: float64(t.r.Rate), TotalWeight: t.r.Link.Weight}
	var members []member
	sums := make(map[int]bounds.Sum)
	for _, i := range t.largestTracked {
		heavier := func(j int) bool { return flows[j].Nu < flows[i].Nu }
		if !t.r.Flows[i].Isolation.Isolated() || !slices.ContainsFunc(places[i].Predecessors, heavier) || len(sums) == maxSheltered {
			continue
		}
		before, factor := isolation.Shelter(link, flows, i)
		if t.r.Flows[i].Isolation == isolation.FlowIsolated {
			before, factor = nil, float64(t.r.Flows[i].GuaranteedRate/t.r.Flows[i].MeanRate)
		}
		weights := link.TotalWeight
		for _, j := range before {
			weights -= flows[j].Weight
		}
		if unplayed := func(j int) bool { return t.r.Flows[j].Fits == nil }; unplayed(i) || slices.ContainsFunc(before, unplayed) {
			t.unmet(&t.r.Flows[i], theory.Unmet("it needs the flows' queues at other shares, which only their packets give"), "isolated")
			continue
		}
		if factor <= 1 || math.IsInf(factor, 0) || flows[i].Rate == 0 {
			continue
		}
		sums[i] = bounds.Sum{}
		for _, j := range append(before, i) {
			if m := (member{flow: j, of: i, factor: flows[i].Weight / weights}); flows[j].Rate > 0 {
				var err error
				if m.queue, err = t.newSingle(traces.Rate(factor*flows[j].Rate), fluid.Buffer{}); err != nil {
					return nil, err
				} else if j == i {
					m.factor = 1
				}
				members = append(members, m)
			}
		}
	}
	queues := make([][]single, len(flows))
	for _, m := range members {
		queues[m.flow] = append(queues[m.flow], m.queue)
	}
	if err := t.playInto(ctx, queues); len(members) == 0 || err != nil {
		return nil, err
	}
	for _, m := range members {
		alone := Flow{Passes: t.r.Flows[m.flow].Passes, Measured: []Measured{{Measurement: m.queue.either().Close(t.evidence.start, t.evidence.end)}}}
		alone.discountLoops(alone.Measured)
		backlog := alone.Measured[0].Backlog
		term := bounds.Alone{Bound: fit.Envelope(backlog.Tail, float64(t.r.LargestPacket), flows[m.flow].Nu), Max: backlog.Max}
		sums[m.of] = sums[m.of].Plus(term, m.factor)
	}
	return sums, nil
}

// playInto plays the input again into some queues for each flow, if there are any.
func (p *plan) playInto(ctx context.Context, queues [][]single) error {
	if !slices.ContainsFunc(queues, func(own []single) bool { return len(own) > 0 }) {
		return nil
	}
	feed, err := p.newFeeder(unwatched)
	if err != nil {
		return err
	}
	return p.runStages(ctx, feed.next, func(p *parcel) error {
		for _, packet := range p.packets {
			for _, queue := range queues[packet.Flow] {
				queue.arrive(packet)
			}
		}
		for _, c := range p.changes {
			for _, queue := range queues[c.Flow] {
				queue.pour(c)
			}
		}
		return nil
	})
}
