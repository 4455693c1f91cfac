package predict

import (
	"context"
	"math"
	"slices"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/theory"
	"github.com/fairtail/fairtail/theory/bounds"
	"github.com/fairtail/fairtail/theory/isolation"
	"github.com/fairtail/fairtail/traces"
)

// The default shares may put a heavier flow before an isolated one, and its bound then has the heavier tail.
// Other shares put only lighter flows before it. The bound "isolated" is built from the backlogs alone at those.

// maxIsolated is for how many flows, the largest first, other shares are tried. Each costs up to a queue for each flow.
const maxIsolated = 8

// term is one flow's backlog alone at another share, as a part of the sum that bounds an isolated flow.
type term struct {
	input.FlowRate
	isolated int     // the flow whose sum it is in
	factor   float64 // ψ, or 1 for that flow itself
}

// isolatedSums returns the sums for the bound "isolated", by flow number. The order may be nil.
func (e *evaluator) isolatedSums(ctx context.Context, o *order) (map[int]bounds.Sum, error) {
	if o == nil || !e.judgesByNu() {
		return nil, nil
	}
	tails := Tails(e.in, e.r)
	var terms []term
	var chosen int
	for _, flow := range e.in.Tracked {
		heavier := func(other int) bool { return tails[other].Nu < tails[flow].Nu }
		followsHeavier := slices.ContainsFunc(o.places[flow].Predecessors, heavier)
		if !e.r.Flows[flow].Isolation.Isolated() || !followsHeavier || chosen == maxIsolated {
			continue
		}
		if own := e.isolatedTerms(tails, flow); own != nil {
			terms = append(terms, own...)
			chosen++
		}
	}
	if len(terms) == 0 {
		return nil, nil
	}

	asked := make([]input.FlowRate, len(terms))
	for i, t := range terms {
		asked[i] = t.FlowRate
	}
	backlogs, err := e.played.Measurements.BacklogsAlone(ctx, asked)
	if err != nil {
		return nil, err
	}
	sums := make(map[int]bounds.Sum)
	for i, t := range terms {
		envelope := fit.Envelope(backlogs[i].Tail, float64(e.r.LargestPacket), tails[t.Flow].Nu)
		sums[t.isolated] = sums[t.isolated].Plus(bounds.Alone{Bound: envelope, Max: backlogs[i].Max}, t.factor)
	}
	return sums, nil
}

// isolatedTerms returns the terms of an isolated flow's sum, with its own last, or nil if no shares give one.
func (e *evaluator) isolatedTerms(tails []isolation.Flow, number int) []term {
	flow := &e.r.Flows[number]
	// Each flow in the sum gets its mean rate times headroom as its share.
	before, headroom := isolation.Headroom(e.isolationLink(), tails, number)
	if flow.Isolation == isolation.FlowIsolated {
		before, headroom = nil, float64(flow.GuaranteedRate/flow.MeanRate)
	}
	notPlayed := func(flow int) bool { return e.r.Flows[flow].Fits == nil }
	if notPlayed(number) || slices.ContainsFunc(before, notPlayed) {
		e.unmet(flow, "isolated",
			theory.Unmet("it needs the flows' queues at other shares, which only their packets give"))
		return nil
	}
	if headroom <= 1 || math.IsInf(headroom, 0) || flow.MeanRate == 0 {
		return nil
	}
	remainingWeight := e.in.Link.TotalWeight
	for _, other := range before {
		remainingWeight -= tails[other].Weight
	}
	psi := flow.Weight / remainingWeight

	var terms []term
	add := func(flow int, factor float64) {
		if mean := tails[flow].Rate; mean > 0 {
			share := input.FlowRate{Flow: flow, Rate: traces.Rate(headroom * mean)}
			terms = append(terms, term{FlowRate: share, isolated: number, factor: factor})
		}
	}
	for _, other := range before {
		add(other, psi)
	}
	add(number, 1)
	return terms
}

func (e *evaluator) addIsolatedBound(flow *result.Flow, sum bounds.Sum) {
	const note = "split, at shares that put only lighter flows first"
	for _, f := range e.followers() {
		bound := result.Bound{Name: "isolated", Kind: e.pathwise(), System: f.system, Note: note}
		e.addTail(flow, bound, sum.Packetised(f.lag).Split)
	}
}
