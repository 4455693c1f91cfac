package replay

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/fairtail/fairtail/internal/suggest"
	"github.com/fairtail/fairtail/replay/scenario"
)

const (
	// MaxOrderedFlows is the most flows for which bounds are built on a feasible
	// order, which needs every flow measured alone. Up to here all are tracked by default.
	MaxOrderedFlows = 64
	defaultTracked  = 32
)

// flowEntry is what the plan knows of a flow's name.
type flowEntry struct {
	number int32
	entry  int32  // its place in the scenario
	part   string // its name in its file, where that is only part of the whole name
	shared bool   // other files may add to the flow
}

// addFlow adds a flow that comes from one source only.
func (p *plan) addFlow(entry int, name string) (int32, error) {
	if _, taken := p.names[name]; taken {
		return 0, fmt.Errorf("two flows would be named %q; give this one another name", name)
	}
	number := int32(len(p.result.Flows))
	p.names[name] = flowEntry{number: number, entry: int32(entry)}
	p.result.Flows = append(p.result.Flows, Flow{Name: name, Weight: *p.scenario.Flows[entry].Weight})
	return number, nil
}

// joinFlow adds a flow such as "tcp", or returns it if another file has it too.
func (p *plan) joinFlow(entry int, name string) (int32, error) {
	if known := p.names[name]; known.shared {
		if p.result.Flows[known.number].Weight != *p.scenario.Flows[entry].Weight {
			return 0, fmt.Errorf("the flow %q is in two traces with different weights; name the traces to keep them apart", name)
		}
		return known.number, nil
	}
	number, err := p.addFlow(entry, name)
	p.names[name] = flowEntry{number: number, entry: int32(entry), shared: true}
	return number, err
}

// freeName tells apart files of the same name.
func (p *plan) freeName(name string) string {
	free := name
	for n := 2; ; n++ {
		if _, taken := p.names[free]; !taken {
			return free
		}
		free = fmt.Sprintf("%s-%d", name, n)
	}
}

// applyWeights gives out the weights that go by name: a flow's own, or that of all its copies or parts.
func (p *plan) applyWeights() error {
	weights := p.scenario.Weights
	classes := slices.Clone(p.scenario.Classes)
	for _, flow := range p.scenario.Flows {
		if flow.Trace != nil {
			classes = append(classes, flow.Trace.Classes...)
		}
	}
	unused := maps.Clone(p.scenario.Weights)
	for _, class := range classes {
		delete(unused, class.Name) // an empty class has had its warning
	}
	if len(weights)+len(classes) == 0 {
		return nil
	}
	for name, known := range p.names {
		spec, flow := &p.scenario.Flows[known.entry], &p.result.Flows[known.number]
		if spec.Trace != nil {
			for _, class := range classesOf(p.scenario, spec.Trace) {
				if class.Weight != nil && class.Name == cmp.Or(known.part, name) {
					flow.Weight = *class.Weight
				}
			}
		}
		for _, key := range []string{spec.Label(), known.part, name} {
			if weight, ok := weights[key]; ok && key != "" {
				flow.Weight = weight
				delete(unused, key)
			}
		}
	}
	if len(unused) == 0 {
		return nil
	}
	name := slices.Min(slices.Collect(maps.Keys(unused)))
	return p.scenario.Fault("weights."+name, fmt.Errorf("there is no flow %q%s; the nearest name is %q, and fairtail info lists the flows",
		name, p.inFiles(), suggest.Nearest(name, slices.Sorted(maps.Keys(p.names)))))
}

func (p *plan) inFiles() string {
	if len(p.files) == 1 && len(p.scenario.Flows) == 1 {
		return " in " + p.files[0].Path
	}
	return ""
}

// Largest returns the numbers of the flows, those with the highest mean rate first.
func (r *Result) Largest() []int {
	order := make([]int, len(r.Flows))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(r.Flows[b].Share, r.Flows[a].Share), cmp.Compare(a, b))
	})
	return order
}

func (p *plan) chooseTracked() {
	flows := len(p.result.Flows)
	if p.scenario.Track == nil {
		if p.scenario.Track = new(scenario.TrackAll); flows > MaxOrderedFlows {
			*p.scenario.Track = defaultTracked
		}
	}
	wanted := min(int(*p.scenario.Track), flows)
	if *p.scenario.Track == scenario.TrackAll {
		wanted = flows
	}
	p.tracked = make([]bool, flows)
	for _, flow := range p.result.Largest()[:wanted] {
		p.tracked[flow] = true
	}
}
