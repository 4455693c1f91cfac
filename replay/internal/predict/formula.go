package predict

import (
	"fmt"
	"math"

	"github.com/fairtail/fairtail/replay/internal/model"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/theory"
)

// formula is a result on the tail of a single queue of fluid, or why there is none.
type formula struct {
	name string
	kind result.Kind
	tail theory.Tail
	err  error
}

// named returns a function that makes a formula of what a function of package theory returns.
// The formula remembers its values, since the copies of a flow ask for the same levels.
func named(name string, kind result.Kind) func(theory.Tail, error) formula {
	return func(tail theory.Tail, err error) formula {
		known := make(map[float64]float64)
		remembering := func(level float64) float64 {
			value, ok := known[level]
			if !ok {
				value = tail(level)
				known[level] = value
			}
			return value
		}
		return formula{name: name, kind: kind, tail: remembering, err: err}
	}
}

// below returns the formula for levels below a buffer's size only. A size of 0 is unlimited.
func (f formula) below(size float64) formula {
	if size == 0 {
		return f
	}
	whole := f.tail
	f.tail = func(level float64) float64 {
		if level >= size {
			return math.NaN()
		}
		return whole(level)
	}
	return f
}

// packetLag returns by how many bytes what was measured of a flow can be off the fluid that its model stands for.
func (e *evaluator) packetLag(spec *scenario.Flow) float64 {
	if e.in.Fluid || !e.wasPlayed() {
		return 0
	}
	return model.PacketLag(spec)
}

// addFormula adds a result on fluid, or the reason why it does not apply.
//
// A replay sends packets, which can be up to lag bytes off their fluid. So the formula is shifted by that much:
//
//	P{fluid > x + lag} ≤ P{packets > x} ≤ P{fluid > x − lag}.
//
// An exact result then gives a lower and an upper bound. A shift does not matter to an asymptote.
// Some of these formulas invert a transform at each level, so they get few levels beyond the measured ones.
func (e *evaluator) addFormula(flow *result.Flow, system result.System, f formula, lag float64) {
	if f.err != nil {
		e.unmet(flow, f.name, f.err)
		return
	}
	bound := result.Bound{Name: f.name, Kind: f.kind, System: system}
	if lag == 0 || f.kind == result.KindAsymptotic {
		e.addTailIn(coarse, flow, bound, f.tail)
		return
	}
	bound.Note = fmt.Sprintf("of fluid, moved by the %g B that packets can differ", lag)
	if f.kind != result.KindUpper {
		bound.Kind = result.KindLower
		e.addTail(flow, bound, func(x float64) float64 { return f.tail(x + lag) })
	}
	if f.kind != result.KindLower {
		bound.Kind = result.KindUpper
		e.addTailIn(coarse, flow, bound, func(x float64) float64 {
			if x < lag {
				return 1
			}
			return f.tail(x - lag)
		})
	}
}
