package predict

import (
	"cmp"
	"math"
	"slices"

	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/theory"
)

// unmet notes why some results do not apply to a flow. Flows with the same reason share one entry.
func (e *evaluator) unmet(flow *result.Flow, names string, reason error) {
	e.unmetLock.Lock()
	defer e.unmetLock.Unlock()
	condition := reason.Error()
	for i := range e.r.Unmet {
		if known := &e.r.Unmet[i]; known.Name == names && known.Condition == condition {
			known.Flows++
			known.Flow = min(known.Flow, flow.Name) // the same whichever goroutine comes first
			return
		}
	}
	e.r.Unmet = append(e.r.Unmet, result.Unmet{Name: names, Flow: flow.Name, Flows: 1, Condition: condition})
}

// leastPredicted is the probability at which a predicted tail ends.
const leastPredicted = 1e-12

// addTail adds a result on a flow's backlog in the bound's system.
// In a replay it has a point at each level of the measured tail, so a system that was not measured gets nothing.
// An upper bound then goes on. The other kinds do not, since a measurement of 0 would seem to refute them.
// A prediction has levels of its own.
func (e *evaluator) addTail(flow *result.Flow, bound result.Bound, formula theory.Tail) {
	e.addTailIn(e.flowDetail(), flow, bound, formula)
}

// addTailIn is like addTail, with a given detail beyond the measured tail.
func (e *evaluator) addTailIn(d detail, flow *result.Flow, bound result.Bound, formula theory.Tail) {
	add := func(level, measured float64) (value float64) {
		if e.beyondBuffer(bound.System, level) {
			return 0
		}
		value = formula(level)
		if meaningful(bound.Kind, level, value) {
			bound.Points = append(bound.Points, result.BoundPoint{Level: level, Value: value, Measured: measured})
		}
		return value
	}
	if m, measured := flow.In(bound.System); measured {
		for _, point := range m.Backlog.Tail {
			add(point.Level, point.CCDF)
		}
	} else if !e.replayed {
		for _, level := range e.levels {
			value := add(level, math.NaN())
			if level > 0 && (value < leastPredicted || math.IsNaN(value)) {
				break
			}
		}
	}
	if !e.replayed {
		for _, asked := range e.in.Scenario.Levels {
			level := float64(asked)
			if !slices.ContainsFunc(bound.Points, func(p result.BoundPoint) bool { return p.Level == level }) {
				add(level, math.NaN())
			}
		}
		slices.SortFunc(bound.Points, func(a, b result.BoundPoint) int { return cmp.Compare(a.Level, b.Level) })
	}
	if len(bound.Points) == 0 {
		return
	}
	if e.replayed && (bound.Kind == result.KindGuaranteed || bound.Kind == result.KindUpper) {
		last := bound.Points[len(bound.Points)-1]
		bound.Points = append(bound.Points, carryOn(formula, last, d)...)
	}
	flow.Bounds = append(flow.Bounds, bound)
}

// beyondBuffer reports whether a prediction is asked for a backlog that the buffer cannot hold.
func (e *evaluator) beyondBuffer(system result.System, level float64) bool {
	size := e.in.Link.Buffer.Size
	return !e.replayed && system != result.Alone && size > 0 && level >= size
}

// meaningful reports whether a formula's value says anything. An asymptote does not at 0, or where it is above 1.
func meaningful(kind result.Kind, level, value float64) bool {
	if kind == result.KindAsymptotic {
		return level > 0 && value <= 1
	}
	return !math.IsNaN(value)
}

// figure is an asymptote for a large buffer under GPS: a single value, such as the rate of loss.
type figure struct {
	name, note string
	value      float64
	// measured reads the same quantity from a measurement.
	measured func(*result.Measured) float64
}

func (e *evaluator) addFigure(flow *result.Flow, f figure) {
	point := result.BoundPoint{Level: e.in.Link.Buffer.Size, Value: f.value, Measured: math.NaN()}
	for i := range flow.Measured {
		if m := &flow.Measured[i]; m.System == result.GPS {
			point.Measured = f.measured(m)
		}
	}
	flow.Bounds = append(flow.Bounds, result.Bound{
		Name:   f.name,
		Kind:   result.KindAsymptotic,
		System: result.GPS,
		Note:   f.note,
		Points: []result.BoundPoint{point},
	})
}
