package replay

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
)

// Sizing is the least rate, buffer or weight that meets some targets.
type Sizing struct {
	Find   string `json:"find"`
	Flow   string `json:"flow,omitempty"` // whose weight
	System System `json:"system"`
	Least  Answer `json:"least"`
	// FIFO is what one queue that drops arrivals would need, and Bound what a guarantee that needs no replay of the scheduler asks for.
	FIFO    Answer    `json:"fifo"`
	Bound   Answer    `json:"bound"`
	Targets []Outcome `json:"targets"` // in the last run: at the least value, or failing that at the scenario's own
	Replays int       `json:"replays"`
}

// Answer is a value in bytes a second, bytes or weight, to three digits. Where there is none, Note says why.
type Answer struct {
	Value *float64 `json:"value"`
	Note  string   `json:"note,omitempty"`
}

// Outcome is how a target fared.
type Outcome struct {
	Target   string  `json:"target"`
	AtMost   float64 `json:"at_most"`
	Measured float64 `json:"measured"`
	Met      bool    `json:"met"`
}

// Size finds by replay the least value that meets the targets of [scenario.Size], and returns the full replay at that value with [Result.Sizing].
// That no value does is an answer, and no error.
func Size(ctx context.Context, given *scenario.Scenario, options Options) (*Result, error) {
	j := job{command: "size", links: true, theory: true, depth: sampledValues}
	return deliver(ctx, options, j, func(to *outputs) (*Result, error) {
		if err := checkSizable(given); err != nil {
			return nil, err
		}
		own := given.Clone()
		if link := &own.Link; own.Size.Find == scenario.FindBuffer && link.Buffer == 0 {
			link.Drop, link.Margin = "", 0
		}
		p, err := newPlan(ctx, own, options, j)
		if err != nil {
			return nil, err
		}
		defer p.close()
		s, err := p.newSizer(ctx)
		if err != nil {
			return nil, err
		}
		s.drop = cmp.Or(given.Link.Drop, fluid.DropLongest)
		sizing, err := s.answer()
		if err != nil {
			return nil, err
		}
		return s.verify(sizing, j, *to)
	})
}

func checkSizable(s *scenario.Scenario) error {
	switch {
	case len(s.Size.Targets) == 0:
		return s.Fault("size.targets", errors.New("there is no target; add one, such as --target 'delay above 20ms for at most 0.1%'"))
	case len(s.Link.Schedulers) > 1 || slices.Contains(s.Link.Schedulers, scenario.Fluid):
		return s.Fault("link.scheduler", errors.New("sizing sends packets through one scheduler; choose it, such as --scheduler wfq"))
	case cmp.Or(s.Size.Find, scenario.FindRate) != scenario.FindRate && !s.Link.HasRate():
		return s.Fault("link", fmt.Errorf("the least %s depends on the link's rate; give --rate or --load", s.Size.Find))
	}
	return nil
}

// sizer tries values.
type sizer struct {
	*plan
	ctx     context.Context
	find    string
	flow    int // whose weight
	goals   []goal
	drop    fluid.Drop
	enough  float64 // a buffer that loses nothing
	replays int
}

func (p *plan) newSizer(ctx context.Context) (s *sizer, err error) {
	spec := &p.scenario.Size
	spec.Find = cmp.Or(spec.Find, scenario.FindRate)
	s = &sizer{plan: p, ctx: ctx, find: spec.Find}
	var census traces.Census
	var all backlog
	if err := traces.Each(cancellable(ctx, p.stream(unwatched)), func(batch []traces.Packet) error {
		census.Add(batch)
		for _, packet := range batch {
			s.enough = max(s.enough, all.arrive(packet, p.result.Rate))
		}
		return nil
	}); err != nil {
		return nil, err
	}
	if p.schedule != nil {
		s.enough = float64(census.Bytes)
	}
	if s.goals, err = p.goals(&census); err != nil {
		return nil, err
	}
	if s.find == scenario.FindWeight {
		spec.Flow = cmp.Or(spec.Flow, s.goals[0].Flow)
		if s.flow, err = p.flowNamed(spec.Flow); err != nil || s.flow == fluid.AllFlows {
			return nil, p.scenario.Fault("size.flow", cmp.Or(err, errors.New("a weight is that of one flow; name it with --flow, or before the target")))
		}
	}
	if s.find == scenario.FindRate && !p.lossy() && slices.ContainsFunc(s.goals, func(g goal) bool { return g.Delay == 0 }) {
		return nil, p.scenario.Fault("size.targets", errors.New("an unlimited buffer loses nothing at any rate; give --buffer"))
	}
	return s, nil
}

// with returns the plan at a value.
func (s *sizer) with(value float64, system System) (*plan, error) {
	link := s.scenario.Link
	switch s.find {
	case scenario.FindRate:
		link.Rate, link.Load, link.Schedule, link.RateTrace, link.Repeat = traces.Rate(value), 0, nil, nil, 0
	case scenario.FindBuffer:
		link.Buffer, link.Drop = traces.Size(value), s.drop
	}
	if link.Schedulers[0] != string(system) && link.Buffer > 0 {
		link.Drop = fluid.DropTail
	}
	base := *s.plan
	base.shares = nil // they were set for another link
	if s.find == scenario.FindWeight {
		base.result.Flows = slices.Clone(base.result.Flows)
		base.result.Flows[s.flow].Weight = value
	}
	other, err := base.at(link)
	if other.scenario.Shares = nil; s.find == scenario.FindWeight {
		if other.scenario.Weights == nil {
			other.scenario.Weights = make(map[string]float64)
		}
		other.scenario.Weights[s.result.Flows[s.flow].Name] = value
	}
	for i := range other.scenario.Flows {
		other.scenario.Flows[i].Share = 0
	}
	return other, err
}

func (s *sizer) answer() (*Sizing, error) {
	system := System(s.scenario.Link.Schedulers[0])
	sizing := &Sizing{Find: s.find, Flow: s.scenario.Size.Flow, System: system}
	var err error
	if sizing.Least, err = s.search(s.replayed(system)); err != nil {
		return nil, err
	}
	if s.find == scenario.FindWeight {
		met, err := s.replayed("fifo")(1, s.goals)
		if sizing.FIFO.Note = "it has no weights, and misses the targets"; err != nil {
			return nil, err
		} else if met {
			sizing.FIFO.Note = "it has no weights, and meets the targets"
		}
	} else if sizing.FIFO, err = s.search(s.replayed("fifo")); err != nil {
		return nil, err
	}
	if sizing.Bound.Note = s.unbounded(system); sizing.Bound.Note == "" {
		sizing.Bound, err = s.search(s.bounded)
	}
	sizing.Replays = s.replays
	return sizing, err
}

// verify replays in full, and counts the targets once more.
func (s *sizer) verify(sizing *Sizing, j job, to outputs) (r *Result, err error) {
	final := s.plan
	if sizing.Least.Value != nil {
		if final, err = s.with(*sizing.Least.Value, sizing.System); err != nil {
			return nil, err
		}
		ofInput := slices.DeleteFunc(slices.Clone(s.result.Warnings), func(warning string) bool {
			return isLoadWarning(warning) || slices.Contains(final.result.Warnings, warning)
		})
		final.result.Warnings = append(ofInput, final.result.Warnings...)
	}
	for _, g := range s.goals {
		if g.flow != fluid.AllFlows && !final.tracked[g.flow] {
			final.tracked[g.flow], final.largestTracked = true, append(final.largestTracked, g.flow)
		}
	}
	counts := newTally(s.goals)
	to.watch = counts.add
	if r, err = final.run(s.ctx, j, to); err != nil {
		return nil, err
	}
	for i, g := range s.goals {
		sizing.Targets = append(sizing.Targets, Outcome{Target: g.text, AtMost: g.AtMost, Measured: counts.missed[i] / g.whole, Met: counts.missed[i] <= g.allowed()})
		if sizing.Least.Value != nil && !sizing.Targets[i].Met {
			return nil, fmt.Errorf("the last run missed %q, which the search met; please report it", g.text)
		}
		r.warnOfEvidence(g)
	}
	if total := r.Link.Measured[0]; total.LostBytes > heavyLoss*float64(total.Bytes) && sizing.Least.Value != nil {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%s of all bytes are lost with this answer; if that is too much, add a target such as 'loss at most 1%%'",
			units.Percent(total.LostBytes/float64(total.Bytes))))
	}
	r.Sizing = sizing
	return r, final.addTheory(s.ctx, r)
}

const heavyLoss = 0.05

// firmMisses is how many packets a target has to allow before the answer is more than the luck of a few.
const firmMisses = 10

func (r *Result) warnOfEvidence(g goal) {
	allowed, packets := g.AtMost*float64(g.packets), units.Count(g.packets, "packet")
	switch {
	case g.AtMost == 0 || allowed >= firmMisses:
	case allowed < 1:
		r.Warnings = append(r.Warnings, fmt.Sprintf("the trace is too short to show %q: with %s, not one may miss it; %.0f would allow %d",
			g.text, packets, firmMisses/g.AtMost, firmMisses))
	default:
		r.Warnings = append(r.Warnings, fmt.Sprintf("%q rests on the worst %.0f of %s; a longer trace may need more", g.text, allowed, packets))
	}
}
