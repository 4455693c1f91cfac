// Package admission checks which flows a link's weights isolate, completes the weights,
// and admits or refuses a new flow.
//
// It follows section V of Yu, Thng, Jiang and Qiao, "Queuing Processes in GPS and PGPS with LRD Traffic Inputs".
// Package theory/isolation has the mathematics.
package admission

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/fairtail/fairtail/internal/demand"
	"github.com/fairtail/fairtail/internal/suggest"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/internal/predict"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/theory/isolation"
)

const (
	// defaultTotal is the total weight of a link on which no flow has one.
	defaultTotal = 100
	// rounding is the part of the total by which a sum of weights may be off.
	rounding = 1e-12
)

// Scenario returns a copy of a scenario that tracks all flows by default, since each needs a ν.
func Scenario(s *scenario.Scenario) *scenario.Scenario {
	s = s.Clone()
	s.Track = cmp.Or(s.Track, new(scenario.TrackAll))
	return s
}

// group is some flows: their contracts as theory takes them, and their rows in the answer.
type group struct {
	contracts []isolation.Contract
	rows      []*result.Contract
}

func (g *group) add(contract isolation.Contract, row *result.Contract) {
	g.contracts = append(g.contracts, contract)
	g.rows = append(g.rows, row)
}

// Decide takes the flows' tails from a result, which has fits if the input has traces.
func Decide(in *input.Input, r *result.Result) (*result.Admission, error) {
	s := in.Scenario
	if in.Link.Schedule != nil {
		return nil, s.Fault("link", errors.New("admission needs a constant rate; give --rate"))
	}
	a := &result.Admission{Rate: r.Rate, Load: r.Load, New: s.Admit.New, Warnings: warnings(r)}
	a.Flows = make([]result.Contract, len(r.Flows))
	var present, joining group
	for i, tail := range predict.Tails(in, r) {
		contract := describe(&a.Flows[i], in, i, &r.Flows[i], tail)
		if a.Flows[i].Name == a.New {
			joining.add(contract, &a.Flows[i])
		} else {
			present.add(contract, &a.Flows[i])
		}
	}
	if a.New != "" && len(joining.rows) == 0 {
		return nil, s.Fault("admit.new",
			fmt.Errorf("there is no flow %q; the nearest name is %q", a.New, suggest.Nearest(a.New, in.Names())))
	}
	var err error
	if a.TotalWeight, err = totalWeight(s, present); err != nil {
		return nil, s.Fault("admit.total_weight", err)
	}
	link := isolation.Link{Rate: float64(a.Rate), TotalWeight: a.TotalWeight}
	if load := present.load(link); demand.Overloads(load) || a.Load == 0 {
		return nil, s.Fault("link", fmt.Errorf(
			"the flows make a load of %.3g, and no weights isolate them unless it is above 0 and below 1; "+
				"raise the rate", load))
	}

	present.judgeGivenWeights(link)
	present.contracts = assign(link, present.contracts)
	if a.New != "" {
		a.Refusal = present.join(link, a.Load, joining.contracts[0], joining.rows[0])
		a.Admitted = a.Refusal == ""
	}
	a.Spare = present.propose(link)
	return a, nil
}

// describe fills in what is given of a flow, and returns its contract. A flow without a weight of its own has 0.
func describe(
	row *result.Contract, in *input.Input, number int, flow *result.Flow, tail isolation.Flow,
) isolation.Contract {
	row.Name = flow.Name
	row.MeanRate = flow.MeanRate
	fitted := flow.Fits != nil && flow.Fits.Nu != nil
	if fitted || tail.NuLow > 0 {
		row.Nu = new(tail.Nu)
		row.Weak = fitted && flow.Fits.Nu.Weak && tail.NuLow < tail.NuHigh
	}
	if in.Flows[number].WeightGiven {
		row.Weight = new(tail.Weight)
	} else {
		tail.Weight = 0
	}
	contract := isolation.Contract{Flow: tail, Floor: tail.Weight}
	if floor := in.Spec(number).Contract; floor != nil {
		contract.Floor = min(*floor, tail.Weight)
	}
	return contract
}

// warnings leaves out the one on overload, which is an error or a refusal here.
func warnings(r *result.Result) []string {
	kept := []string{}
	for i, warning := range r.Warnings {
		if r.WarningCodes[i] != result.WarnLoad {
			kept = append(kept, warning)
		}
	}
	if r.LoadAssumed {
		kept = append(kept, "the link's rate is that of the default load of 0.9; set it with --rate")
	}
	return kept
}

func totalWeight(s *scenario.Scenario, present group) (float64, error) {
	var given float64
	for _, contract := range present.contracts {
		given += contract.Weight
	}
	lacksWeight := func(row *result.Contract) bool { return row.Weight == nil }
	needsSpare := s.Admit.New != "" || slices.ContainsFunc(present.rows, lacksWeight)
	total := cmp.Or(s.Admit.TotalWeight, given, defaultTotal)
	switch {
	case s.Admit.TotalWeight == 0 && given > 0 && needsSpare:
		return 0, fmt.Errorf(
			"the given weights sum to %g, and nothing says how much is spare; state the total with --total", given)
	case given > total*(1+rounding):
		return 0, fmt.Errorf("the given weights sum to %g, above the total of %g; raise it", given, total)
	}
	return total, nil
}
