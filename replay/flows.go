package replay

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/fairtail/fairtail/internal/suggest"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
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
	part   string // its name in its file, where that is only part of the whole name
	shared bool   // other files may add to the flow
}

// addFlow adds a flow that comes from one source only.
func (p *plan) addFlow(entry int, name string) (int32, error) {
	if _, taken := p.names[name]; taken {
		return 0, fmt.Errorf("two flows would be named %q; give this one another name", name)
	}
	number := int32(len(p.result.Flows))
	p.names[name] = flowEntry{number: number}
	spec := &p.scenario.Flows[entry]
	p.entries = append(p.entries, int32(entry))
	p.result.Flows = append(p.result.Flows, Flow{Name: name, Weight: *spec.Weight, Limit: cmp.Or(spec.Limit, p.scenario.Link.Limit)})
	if spec.Share > 0 {
		p.shares[number] = spec.Share
	}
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
	p.names[name] = flowEntry{number: number, shared: true}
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

// applyNamed gives out the weights, limits and shares that go by name.
func (p *plan) applyNamed() error {
	flows := p.result.Flows
	weigh := func(flow int32, weight float64) { flows[flow].Weight, p.stated[flow] = weight, true }
	for name, known := range p.names {
		if spec := p.spec(int(known.number)); spec.Trace != nil {
			for _, class := range classesOf(p.scenario, spec.Trace) {
				if class.Weight != nil && class.Name == cmp.Or(known.part, name) {
					weigh(known.number, *class.Weight)
				}
			}
		}
	}
	return cmp.Or(
		giveByName(p, "weights", p.scenario.Weights, weigh),
		giveByName(p, "limits", p.scenario.Limits, func(flow int32, limit traces.Size) { flows[flow].Limit = limit }),
		giveByName(p, "shares", p.scenario.Shares, func(flow int32, share traces.Rate) { p.shares[flow] = share }),
	)
}

// giveByName gives each flow the value under its own name, or else under that of its part in a file, or of all its copies or parts.
func giveByName[T any](p *plan, key string, values map[string]T, give func(flow int32, value T)) error {
	if len(values) == 0 {
		return nil
	}
	unused := maps.Clone(values)
	for _, flow := range p.scenario.Flows {
		if flow.Trace != nil {
			for _, class := range classesOf(p.scenario, flow.Trace) {
				delete(unused, class.Name) // an empty class has had its warning
			}
		}
	}
	for name, known := range p.names {
		for _, by := range []string{p.spec(int(known.number)).Label(), known.part, name} {
			if value, ok := values[by]; ok && by != "" {
				give(known.number, value)
				delete(unused, by)
			}
		}
	}
	if len(unused) == 0 {
		return nil
	}
	name := slices.Min(slices.Collect(maps.Keys(unused)))
	return p.scenario.Fault(key+"."+name, fmt.Errorf("there is no flow %q%s; the nearest name is %q, and fairtail info lists the flows",
		name, p.inFiles(), suggest.Nearest(name, slices.Sorted(maps.Keys(p.names)))))
}

func (p *plan) inFiles() string {
	if len(p.files) == 1 && len(p.scenario.Flows) == 1 {
		return " in " + p.files[0].Path
	}
	return ""
}

// Largest returns the numbers of up to n flows, those with the highest mean rate first.
func (r *Result) Largest(n int) []int {
	n = max(n, 0)
	type size struct {
		rate  traces.Rate
		bytes int64
		flow  int
	}
	larger := func(a, b size) int {
		return cmp.Or(cmp.Compare(b.rate, a.rate), cmp.Compare(b.bytes, a.bytes), cmp.Compare(a.flow, b.flow))
	}
	var best []size
	var trimmed bool
	trim := func() {
		slices.SortFunc(best, larger)
		best, trimmed = best[:min(n, len(best))], true
	}
	for i := 0; i < len(r.Flows) && n > 0; i++ {
		if s := (size{r.Flows[i].MeanRate, r.Flows[i].Bytes, i}); !trimmed || larger(s, best[n-1]) < 0 {
			if best = append(best, s); len(best)/2 >= n {
				trim()
			}
		}
	}
	trim()
	order := make([]int, len(best))
	for i, s := range best {
		order[i] = s.flow
	}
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
	p.tracked, p.largestTracked = make([]bool, flows), p.result.Largest(wanted)
	for _, flow := range p.largestTracked {
		p.tracked[flow] = true
	}
}
