package replay

import (
	"errors"
	"fmt"
	"slices"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/suggest"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
)

// goal is a target, with what the input holds of its flow.
type goal struct {
	scenario.Target
	text    string
	flow    int
	packets int64
	whole   float64 // the packets, or of loss the bytes
	// A search for a buffer looks at the two ways to be late apart: more buffer helps the one, and harms the other.
	onlyLost, onlyDelivered bool
}

// allowed leaves room for the rounding of a part such as 1 in 1000.
func (g goal) allowed() float64 { return g.AtMost * g.whole * (1 + 1e-12) }

func (g goal) covers(flow int32) bool { return g.flow == fluid.AllFlows || g.flow == int(flow) }

// late takes a delay within rounding of the limit as on time.
func (g goal) late(delay float64) bool { return delay > g.Delay.Seconds()*(1+1e-9) }

func (p *plan) flowNamed(name string) (int, error) {
	if name == ingest.WholeLink {
		return fluid.AllFlows, nil
	}
	names := make([]string, len(p.result.Flows))
	for i := range names {
		names[i] = p.result.Flows[i].Name
	}
	if at := slices.Index(names, name); at >= 0 {
		return at, nil
	}
	return 0, fmt.Errorf("there is no flow %q; the nearest name is %q, and --class or --by name others", name, suggest.Nearest(name, names))
}

func (p *plan) goals(census *traces.Census) (goals []goal, err error) {
	for _, text := range p.scenario.Size.Targets {
		g, of := goal{text: text}, census.Count
		if g.Target, err = scenario.ParseTarget(text); err == nil {
			g.flow, err = p.flowNamed(g.Flow)
		}
		if g.flow >= len(census.Flows) {
			of = traces.Count{}
		} else if g.flow != fluid.AllFlows {
			of = census.Flows[g.flow]
		}
		if err == nil && of.Bytes == 0 {
			err = fmt.Errorf("nothing arrives for %q; choose another flow, or a longer time", text)
		}
		if err != nil {
			return nil, p.scenario.Fault("size.targets", err)
		}
		if g.packets, g.whole = of.Packets, float64(of.Packets); g.Delay == 0 {
			g.whole = float64(of.Bytes)
		}
		goals = append(goals, g)
	}
	return goals, nil
}

// tally counts what misses each goal.
type tally struct {
	goals  []goal
	missed []float64
}

func newTally(goals []goal) *tally { return &tally{goals, make([]float64, len(goals))} }

func (t *tally) add(departures []traces.Departure) {
	for i, g := range t.goals {
		for k := range departures {
			switch d := &departures[k]; {
			case !g.covers(d.Flow):
			case g.Delay > 0 && (d.Delay == traces.Dropped && !g.onlyDelivered || g.late(d.Delay) && !g.onlyLost):
				t.missed[i]++
			case g.Delay == 0 && d.Delay == traces.Dropped:
				t.missed[i] += float64(d.Bytes)
			}
		}
	}
}

// errMissed ends a trial early.
var errMissed = errors.New("a target is missed")

func (t *tally) check() error {
	for i, g := range t.goals {
		if t.missed[i] > g.allowed() {
			return errMissed
		}
	}
	return nil
}
