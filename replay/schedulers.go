package replay

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/pgps"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

const drr = "drr"

var disciplines = map[string]pgps.Factory{
	"wfq": pgps.WFQ, "wf2q": pgps.WF2Q, "wf2q+": pgps.WF2QPlus, "scfq": pgps.SCFQ, "sfq": pgps.SFQ,
	"virtualclock": pgps.VirtualClock, "priority": pgps.Priority, "fifo": pgps.FIFO,
}

// Schedulers lists the built-in schedulers.
func Schedulers() []string {
	return []string{"wfq", "wf2q", "wf2q+", "scfq", "sfq", "virtualclock", drr, "priority", "fifo", scenario.Fluid}
}

// followsGPS reports whether a system is proved never to be more than one packet behind GPS.
func followsGPS(system System) bool { return system == WFQ || system == "wf2q" }

func (p *plan) checkSchedulers(s *scenario.Scenario) error {
	known := Schedulers()
	for _, name := range slices.Sorted(maps.Keys(p.options.Disciplines)) {
		if slices.Contains(known, name) || slices.Contains([]System{GPS, Alone, Guaranteed, Slotted, inputSystem}, System(name)) {
			return fmt.Errorf("the name %q is taken; give the discipline another", name)
		}
		known = append(known, name)
	}
	for _, name := range s.Link.Schedulers {
		if !slices.Contains(known, name) {
			return s.Fault("link.scheduler", fmt.Errorf("%q is unknown; use one of: %s", name, strings.Join(known, ", ")))
		}
	}
	return nil
}

func (p *plan) discipline(name string) pgps.Factory {
	if name == drr {
		return pgps.DRR(float64(cmp.Or(p.scenario.Link.Quantum, traces.Size(p.largest))))
	}
	if own, ok := p.options.Disciplines[name]; ok {
		return own
	}
	return disciplines[name]
}

// link returns the link as the engines take it.
func (p *plan) link() fluid.Link {
	link := fluid.Link{Rate: p.result.Rate, Schedule: p.schedule, Buffer: p.buffer(), Flows: make([]fluid.Flow, len(p.result.Flows))}
	for i := range link.Flows {
		f := &p.result.Flows[i]
		link.Flows[i] = fluid.Flow{Weight: f.Weight, Limit: float64(f.Limit), Tracked: p.tracked[i], Fluid: f.Fluid}
	}
	return link
}

func (p *plan) lossy() bool {
	return p.scenario.Link.Buffer > 0 || slices.ContainsFunc(p.result.Flows, func(f Flow) bool { return f.Limit > 0 })
}

func (p *plan) buffer() fluid.Buffer {
	spec := p.scenario.Link
	if spec.Buffer == 0 {
		return fluid.Buffer{}
	}
	return fluid.Buffer{Size: float64(spec.Buffer), Drop: spec.Drop, Margin: cmp.Or(float64(spec.Margin), float64(p.largest), float64(spec.Buffer)/20)}
}

// lowestLevel is the first level of the tails: the usual one, unless sources that flow as fluid send less than eight times that at a time.
func (p *plan) lowestLevel(asFluid bool) float64 {
	lowest := float64(tail.LowestLevel)
	for i := range p.scenario.Flows {
		typical := float64(p.scenario.Link.Buffer)
		switch spec := &p.scenario.Flows[i]; {
		case !asFluid:
			return lowest
		case spec.OnOff != nil:
			typical = float64(spec.OnOff.Peak) * spec.OnOff.Active.Law().Mean()
		case spec.Markov != nil:
			chain, _ := spec.Markov.Chain()
			var changes float64
			for state := range chain.States() {
				changes -= chain.Probability(state) * chain.Generator(state, state)
			}
			typical = chain.Peak() / changes
		}
		for typical > 0 && lowest > typical/8 && lowest > 1e-9 {
			lowest /= 2
		}
	}
	return lowest
}
