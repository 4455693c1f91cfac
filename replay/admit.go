package replay

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/fairtail/fairtail/internal/suggest"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/theory/isolation"
	"github.com/fairtail/fairtail/traces"
)

// Admission is a link's weights, checked and completed.
type Admission struct {
	Rate        traces.Rate `json:"rate_bytes_per_s"`
	Load        float64     `json:"load"`
	TotalWeight float64     `json:"total_weight"`
	Spare       float64     `json:"spare_weight"` // with the proposed weights
	Flows       []Contract  `json:"flows"`
	// New is the flow that asked to join, or "". Refusal says why it may not, and is "" if it is admitted.
	New      string   `json:"new,omitempty"`
	Admitted bool     `json:"admitted"`
	Refusal  string   `json:"refusal,omitempty"`
	Warnings []string `json:"warnings"`
}

// Contract is one flow's part of an admission.
type Contract struct {
	Name     string      `json:"name"`
	MeanRate traces.Rate `json:"mean_rate_bytes_per_s"`
	Nu       *float64    `json:"nu"` // nil if it has none
	Weak     bool        `json:"weak_fit"`
	// Weight is as given, or nil; Status and ExposedTo are with the given weights.
	Weight    *float64         `json:"weight"`
	Status    isolation.Status `json:"status,omitempty"`
	ExposedTo string           `json:"exposed_to,omitempty"`
	// Least is the weight above which the flow is LRD isolated, with the others' weights as proposed.
	Least          float64          `json:"least_weight"`
	Proposed       float64          `json:"proposed_weight"`
	ProposedStatus isolation.Status `json:"proposed_status"`
}

// Admit checks which flows the weights isolate. It proposes the least weights for those that have none or too little, out of the
// spare weight and what others have above their contracts. Then it admits or refuses [scenario.Admit.New], with no contract broken.
func Admit(ctx context.Context, s *scenario.Scenario, options Options) (*Admission, error) {
	s = s.Clone()
	s.Track = cmp.Or(s.Track, new(scenario.TrackAll))
	p, r, err := planAndFit(ctx, s, options, job{})
	if err != nil {
		return nil, err
	}
	defer p.close()
	if p.schedule != nil {
		return nil, s.Fault("link", errors.New("admission needs a constant rate; give --rate"))
	}
	a := &Admission{Rate: r.Rate, Load: r.Load, New: s.Admit.New, Flows: make([]Contract, len(r.Flows))}
	contracts, names, newcomer := make([]isolation.Contract, len(r.Flows)), make([]string, len(r.Flows)), -1
	var given float64
	for i, flow := range p.tailsOf(r, false) {
		spec, c := &s.Flows[p.entries[i]], &a.Flows[i]
		*c, names[i] = Contract{Name: r.Flows[i].Name, MeanRate: r.Flows[i].MeanRate}, r.Flows[i].Name
		if fits := r.Flows[i].Fits; flow.NuLow > 0 || fits != nil && fits.Backlogs[0].Err == nil {
			c.Nu, c.Weak = new(flow.Nu), flow.NuLow < flow.NuHigh && fits != nil && fits.Backlogs[0].Fit.Weak
		}
		if spec.Weight != nil || p.stated[int32(i)] {
			c.Weight = new(flow.Weight)
		} else {
			flow.Weight = 0
		}
		contracts[i] = isolation.Contract{Flow: flow, Floor: min(*cmp.Or(spec.Contract, &flow.Weight), flow.Weight)}
		if c.Name == a.New {
			newcomer = i
		} else {
			given += flow.Weight
		}
	}
	if a.New != "" && newcomer < 0 {
		return nil, s.Fault("admit.new", fmt.Errorf("there is no flow %q; the nearest name is %q", a.New, suggest.Nearest(a.New, names)))
	}
	if err := a.settleTotal(s, given); err != nil {
		return nil, err
	}
	a.Warnings = slices.DeleteFunc(orEmpty(r.Warnings), isLoadWarning)
	if r.LoadAssumed {
		a.Warnings = append(a.Warnings, "the link's rate is that of the default load of 0.9; set it with --rate")
	}
	return a, a.decide(s, contracts, newcomer)
}

func (a *Admission) settleTotal(s *scenario.Scenario, given float64) error {
	lacking := a.New != "" || slices.ContainsFunc(a.Flows, func(c Contract) bool { return c.Weight == nil })
	switch a.TotalWeight = cmp.Or(s.Admit.TotalWeight, given, 100); {
	case s.Admit.TotalWeight == 0 && given > 0 && lacking:
		return s.Fault("admit.total_weight", fmt.Errorf("the given weights sum to %g, and nothing says how much is spare; state the total with --total", given))
	case given > a.TotalWeight*(1+1e-12):
		return s.Fault("admit.total_weight", fmt.Errorf("the given weights sum to %g, above the total of %g; raise it", given, a.TotalWeight))
	}
	return nil
}

func flowsOf(contracts []isolation.Contract) []isolation.Flow {
	flows := make([]isolation.Flow, len(contracts))
	for i, c := range contracts {
		flows[i] = c.Flow
	}
	return flows
}

// sharp takes each flow's best ν for its true one.
func sharp(contracts []isolation.Contract) []isolation.Flow {
	flows := flowsOf(contracts)
	for i, f := range flows {
		flows[i] = isolation.Exact(f.Rate, f.Weight, f.Nu)
	}
	return flows
}

func assigned(link isolation.Link, contracts []isolation.Contract) []isolation.Contract {
	contracts = slices.Clone(contracts)
	for i, weight := range isolation.Assign(link, contracts) {
		if weight > contracts[i].Weight {
			contracts[i].Floor = weight
		}
		contracts[i].Weight = weight
	}
	return contracts
}

func (a *Admission) decide(s *scenario.Scenario, all []isolation.Contract, newcomer int) error {
	link := isolation.Link{Rate: float64(a.Rate), TotalWeight: a.TotalWeight}
	var old []isolation.Contract
	var rows []*Contract
	var load float64
	for i := range all {
		if i != newcomer {
			old, rows, load = append(old, all[i]), append(rows, &a.Flows[i]), load+all[i].Rate/link.Rate
		}
	}
	if load >= fullLoad || a.Load == 0 {
		return s.Fault("link", fmt.Errorf("the flows make a load of %.3g, and no weights isolate them unless it is above 0 and below 1; raise the rate", load))
	}
	for i, found := range isolation.Check(link, flowsOf(old)) {
		if rows[i].Weight != nil {
			if rows[i].Status = found.Status; found.To >= 0 {
				rows[i].ExposedTo = rows[found.To].Name
			}
		}
	}
	final := assigned(link, old)
	if newcomer >= 0 {
		if final, a.Refusal = a.join(link, final, all[newcomer], rows); a.Refusal == "" {
			a.Admitted, rows = true, append(rows, &a.Flows[newcomer])
		} else {
			a.Flows[newcomer].Least = isolation.Check(link, append(sharp(final), isolation.Exact(all[newcomer].Rate, 0, all[newcomer].Nu)))[len(final)].LeastWeight
		}
	}
	a.Spare = a.TotalWeight
	least := isolation.Check(link, sharp(final))
	for i, found := range isolation.Check(link, flowsOf(final)) {
		rows[i].Proposed, rows[i].ProposedStatus, rows[i].Least = final[i].Weight, found.Status, least[i].LeastWeight
		a.Spare -= final[i].Weight
	}
	if a.Spare < 1e-12*a.TotalWeight {
		a.Spare = 0
	}
	if a.Load >= fullLoad {
		a.Flows[newcomer].Least = 0
	}
	return nil
}

// join returns the contracts with the newcomer last, or as they were with the reason for refusing it.
func (a *Admission) join(link isolation.Link, old []isolation.Contract, newcomer isolation.Contract, rows []*Contract) ([]isolation.Contract, string) {
	if a.Load >= fullLoad {
		return old, fmt.Sprintf("it would take the load to %.3g", a.Load)
	}
	spare := link.TotalWeight
	for _, c := range old {
		spare -= c.Weight
	}
	if newcomer.Weight > spare+1e-12*link.TotalWeight {
		return old, fmt.Sprintf("it asks for a weight of %g, and %.6g is spare", newcomer.Weight, spare)
	}
	with := assigned(link, append(slices.Clone(old), newcomer))
	before, after := isolation.Check(link, sharp(old)), isolation.Check(link, sharp(with))
	if own := after[len(old)]; !own.Status.Isolated() {
		return old, fmt.Sprintf("it needs a weight above %.6g, and %.6g is spare", own.LeastWeight, spare)
	}
	for i := range old {
		if before[i].Status.Isolated() && !after[i].Status.Isolated() {
			return old, fmt.Sprintf("%s would lose its isolation; it would need a weight above %.6g", rows[i].Name, after[i].LeastWeight)
		}
	}
	return with, ""
}
