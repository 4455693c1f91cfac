package replay

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
)

// Predict gives every result of theory whose conditions hold, and the reasons for the others, without replaying the link. Models
// are taken as fluid. If the scenario has traces, each flow is measured by itself for its Weibull bound.
func Predict(ctx context.Context, s *scenario.Scenario, options Options) (*Result, error) {
	j := job{command: "predict", theory: true}
	return deliver(ctx, options, j, func(*outputs) (*Result, error) {
		p, result, err := planAndFit(ctx, s, options, j)
		if err != nil {
			return nil, err
		}
		defer p.close()
		return result, p.addTheory(ctx, result)
	})
}

// planAndFit returns a plan, and a result with the fits of its backlogs if it has traces. The caller closes the plan.
func planAndFit(ctx context.Context, s *scenario.Scenario, options Options, j job) (*plan, *Result, error) {
	p, err := newPlan(ctx, s, options, j)
	if err != nil || len(p.files) == 0 {
		if err != nil {
			return nil, nil, err
		}
		return p, new(p.result), nil
	}
	result, err := p.run(ctx, j, outputs{})
	if err != nil {
		p.close()
	}
	return p, result, err
}

// theorist adds the results of theory to a result.
type theorist struct {
	*plan
	r        *Result
	replayed bool
	levels   []float64 // of a prediction
	lossy    bool
	lock     sync.Mutex // for the unmet conditions
}

func (p *plan) addTheory(ctx context.Context, r *Result) error {
	t := &theorist{plan: p, r: r, replayed: len(r.Link.Measured) > 0, levels: tail.Levels(p.lowestLevel(true), 1<<44)}
	t.lossy = p.lossy()
	flows := t.judgeIsolation()
	if err := t.addWeibullBounds(ctx, flows); err != nil {
		return err
	}
	if p.schedule != nil {
		t.unmet(&r.Link, theory.Unmet("the link's rate varies"), "every result but total")
		return nil
	}
	t.addLowerBound()
	t.addModels(ctx)
	slices.SortStableFunc(r.Unmet, func(a, b Unmet) int {
		return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.Condition, b.Condition))
	})
	return ctx.Err()
}

// unmet notes why some results do not apply to a flow, and reports whether that is so.
func (t *theorist) unmet(flow *Flow, err error, names string) bool {
	if err == nil {
		return false
	}
	t.lock.Lock()
	defer t.lock.Unlock()
	at := slices.IndexFunc(t.r.Unmet, func(u Unmet) bool { return u.Name == names && u.Condition == err.Error() })
	if at < 0 {
		at, t.r.Unmet = len(t.r.Unmet), append(t.r.Unmet, Unmet{Name: names, Flow: flow.Name, Condition: err.Error()})
	}
	u := &t.r.Unmet[at]
	u.Flows, u.Flow = u.Flows+1, min(u.Flow, flow.Name)
	return true
}

// leastPredicted is where a predicted tail ends.
const leastPredicted = 1e-12

// addTail adds a result on a flow's backlog in a system, if that was measured or this is a prediction.
func (t *theorist) addTail(flow *Flow, bound Bound, value theory.Tail) {
	add := func(level, measured float64) float64 {
		if size := t.scenario.Link.Buffer; !t.replayed && size > 0 && level >= float64(size) && bound.System != Alone {
			return 0
		}
		v := value(level)
		// An asymptote says nothing where it is above 1.
		if !math.IsNaN(v) && (bound.Kind != KindAsymptotic || v <= 1 && level > 0) {
			bound.Points = append(bound.Points, BoundPoint{level, v, measured})
		}
		return v
	}
	if m, ok := flow.In(bound.System); ok {
		for _, p := range m.Backlog.Tail {
			add(p.Level, p.CCDF)
		}
	} else if !t.replayed {
		for _, level := range t.levels {
			if !(add(level, math.NaN()) >= leastPredicted) && level > 0 {
				break
			}
		}
	}
	if !t.replayed {
		for _, level := range t.scenario.Levels {
			if !slices.ContainsFunc(bound.Points, func(p BoundPoint) bool { return p.Level == float64(level) }) {
				add(float64(level), math.NaN())
			}
		}
		slices.SortFunc(bound.Points, func(a, b BoundPoint) int { return cmp.Compare(a.Level, b.Level) })
	}
	if len(bound.Points) > 0 {
		flow.Bounds = append(flow.Bounds, bound)
	}
}

// addFigure adds a result for the buffer, beside what the given function reads from a measurement.
func (t *theorist) addFigure(flow *Flow, bound Bound, buffer, value float64, read func(Measured) float64) {
	point := BoundPoint{buffer, value, math.NaN()}
	if at := slices.IndexFunc(flow.Measured, func(m Measured) bool { return m.System == bound.System }); at >= 0 {
		point.Measured = read(flow.Measured[at])
	}
	bound.Points = []BoundPoint{point}
	flow.Bounds = append(flow.Bounds, bound)
}

func (t *theorist) lossRate(m Measured) float64 { return m.LostBytes / t.r.Window }

// addLowerBound gives the link the bound that a trace's long bursts imply.
func (t *theorist) addLowerBound() {
	if t.evidence == nil || len(t.evidence.runs) == 0 {
		return
	}
	if t.lossy {
		t.unmet(&t.r.Link, errFiniteBuffer, "long_bursts")
		return
	}
	t.addTail(&t.r.Link, Bound{Name: "long_bursts", Kind: KindLower, System: GPS}, func(x float64) (seconds float64) {
		for _, runs := range t.evidence.runs {
			seconds = max(seconds, runs.SecondsAbove(x))
		}
		return seconds / t.r.Window
	})
}

var errFiniteBuffer = theory.Unmet("the buffer is finite")
