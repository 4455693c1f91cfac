package admission

import (
	"fmt"
	"math"
	"slices"

	"github.com/fairtail/fairtail/internal/demand"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/theory/isolation"
)

func (g *group) load(link isolation.Link) float64 {
	var load float64
	for _, contract := range g.contracts {
		load += contract.Rate / link.Rate
	}
	return load
}

func spareWeight(link isolation.Link, contracts []isolation.Contract) float64 {
	spare := link.TotalWeight
	for _, contract := range contracts {
		spare -= contract.Weight
	}
	return spare
}

// byIntervals judges the flows with each ν anywhere in its interval. That gives their statuses.
func byIntervals(link isolation.Link, contracts []isolation.Contract) []isolation.Finding {
	flows := make([]isolation.Flow, len(contracts))
	for i, contract := range contracts {
		flows[i] = contract.Flow
	}
	return isolation.Check(link, flows)
}

// byEstimates judges the flows with each best ν taken for the true one. That gives their weights.
func byEstimates(link isolation.Link, contracts []isolation.Contract) []isolation.Finding {
	flows := make([]isolation.Flow, len(contracts))
	for i, contract := range contracts {
		flows[i] = isolation.Exact(contract.Rate, contract.Weight, contract.Nu)
	}
	return isolation.Check(link, flows)
}

// judgeGivenWeights gives each flow that came with a weight its status.
func (g *group) judgeGivenWeights(link isolation.Link) {
	for i, found := range byIntervals(link, g.contracts) {
		row := g.rows[i]
		if row.Weight == nil {
			continue
		}
		row.Status = found.Status
		if found.To >= 0 {
			row.ExposedTo = g.rows[found.To].Name
		}
	}
}

// assign returns the contracts with the least weights that isolate. A weight that was raised cannot be taken back.
func assign(link isolation.Link, contracts []isolation.Contract) []isolation.Contract {
	assigned := slices.Clone(contracts)
	for i, weight := range isolation.Assign(link, contracts) {
		if weight > contracts[i].Weight {
			assigned[i].Floor = weight
		}
		assigned[i].Weight = weight
	}
	return assigned
}

// join adds a flow to the group, or returns why it may not join. The load is that with the new flow.
func (g *group) join(link isolation.Link, load float64, newcomer isolation.Contract, row *result.Contract) string {
	if demand.Overloads(load) {
		return fmt.Sprintf("it would take the load to %.3g", load)
	}
	with, refusal := g.tryWith(link, newcomer)
	if refusal == "" {
		g.contracts = with
		g.rows = append(g.rows, row)
		return ""
	}
	newcomer.Weight = 0
	row.Least = byEstimates(link, append(slices.Clip(g.contracts), newcomer))[len(g.contracts)].LeastWeight
	return refusal
}

// tryWith returns the contracts with the newcomer last.
// It is refused unless it can be isolated at a weight above 0, and every flow that is isolated stays so.
func (g *group) tryWith(link isolation.Link, newcomer isolation.Contract) (with []isolation.Contract, refusal string) {
	spare := spareWeight(link, g.contracts)
	if newcomer.Weight > spare+rounding*link.TotalWeight {
		return nil, fmt.Sprintf("it asks for a weight of %g, and %.6g is spare", newcomer.Weight, spare)
	}
	with = assign(link, append(slices.Clip(g.contracts), newcomer))
	if last := len(with) - 1; with[last].Weight == 0 && byEstimates(link, with)[last].Status.Isolated() {
		// The heaviest flow is isolated even at weight 0, but would be promised no service at all.
		if spare <= rounding*link.TotalWeight {
			return nil, "no weight is spare, and at weight 0 it would be served only while all other flows are idle"
		}
		with[last].Weight = weightOfHeaviest(link, with)
	}
	before, after := byEstimates(link, g.contracts), byEstimates(link, with)
	if own := after[len(before)]; !own.Status.Isolated() {
		return nil, fmt.Sprintf("it needs a weight above %.6g, and %.6g is spare", own.LeastWeight, spare)
	}
	for i := range before {
		if before[i].Status.Isolated() && !after[i].Status.Isolated() {
			return nil, fmt.Sprintf(
				"%s would lose its isolation; it would need a weight above %.6g", g.rows[i].Name, after[i].LeastWeight)
		}
	}
	return with, ""
}

// weightOfHeaviest returns a weight for the last flow, which has none and is the heaviest. It is the least that would
// isolate the flow from a still heavier one. If less than that is spare, it is all that is spare.
func weightOfHeaviest(link isolation.Link, contracts []isolation.Contract) float64 {
	last := len(contracts) - 1
	heavier := isolation.Contract{Flow: isolation.Exact(0, 0, math.Inf(-1))}
	weight := isolation.Assign(link, append(slices.Clip(contracts), heavier))[last]
	spare := spareWeight(link, contracts)
	if weight == 0 {
		return spare
	}
	return min(weight, spare)
}

// propose writes the group's weights into its rows, and returns the weight that they leave.
func (g *group) propose(link isolation.Link) (spare float64) {
	estimated := byEstimates(link, g.contracts)
	for i, found := range byIntervals(link, g.contracts) {
		row := g.rows[i]
		row.Proposed = g.contracts[i].Weight
		row.ProposedStatus = found.Status
		row.Least = estimated[i].LeastWeight
	}
	spare = spareWeight(link, g.contracts)
	if spare < rounding*link.TotalWeight {
		return 0
	}
	return spare
}
