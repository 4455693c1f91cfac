package predict

import (
	"math"
	"slices"

	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
)

// A loose bound says little at the levels that a replay reached. This file carries it on beyond them.

// rarely is the part of the time down to which a bound is carried on.
const rarely = 1e-6

// landmarks are the parts of the time for which a reader is likely to look a level up.
var landmarks = []float64{1e-2, 1e-4, rarely}

// The level with the index k is 2^(k/8) bytes.
const (
	levelsPerDoubling = 8
	// lastIndex is where a bound ends that has not fallen far enough: at 1.6e231 B, which leaves
	// the formulas room in a float64. With ν = 0.05, a real trace's bound can need 1e100 B.
	lastIndex = 768 * levelsPerDoubling
)

// firstDoubling holds the levels from 1 to 2, with the very bits that measured tails have.
var firstDoubling = tail.Levels(1, 2)[1:]

func levelAt(index int) float64 {
	doublings := int(math.Floor(float64(index) / levelsPerDoubling))
	return math.Ldexp(firstDoubling[index-doublings*levelsPerDoubling], doublings)
}

func indexOf(level float64) int { return int(math.Round(levelsPerDoubling * math.Log2(level))) }

// detail is after about how many steps a bound's step from level to level doubles. Those
// steps must grow, since a heavy tail can take thousands of levels to fall.
type detail int

const (
	// fine has every level up to 65,000 times the last measured one.
	fine detail = 64
	// coarse is for the bounds that are slow to compute.
	coarse detail = 2
)

// fewFlows is up to how many flows their bounds are fine. Each flow's bound
// is a sum over the others, so the work grows as the square of their number.
const fewFlows = 8

func (e *evaluator) flowDetail() detail {
	if len(e.in.Flows) > fewFlows {
		return coarse
	}
	return fine
}

// after returns the index that follows one at some distance from the start. It is a multiple of
// the step, and that is a power of two, so that the seeds of a sweep have levels in common.
func (d detail) after(index, distance int) int {
	step := 1
	for 2*step*int(d) <= distance {
		step *= 2
	}
	return index&^(step-1) + step
}

// farPoint is a bound's value at the level with some index.
type farPoint struct {
	index int
	value float64
}

// farTail collects a bound's points beyond the measured tail, by rising level.
type farTail struct {
	formula theory.Tail
	points  []result.BoundPoint
}

// carryOn returns an upper bound's points above its last one, up to the first level at which it is at most
// [rarely], or as far as it has a value. The two levels between which it passes a landmark are always among them.
func carryOn(formula theory.Tail, from result.BoundPoint, d detail) []result.BoundPoint {
	start := indexOf(tail.LowestLevel) - 1 // for a flow that never had a backlog
	if from.Level > 0 {
		start = indexOf(from.Level)
	}
	t := farTail{formula: formula}
	last := farPoint{index: start, value: from.Value}
	for last.value > rarely && last.index < lastIndex {
		next := t.at(min(d.after(last.index, last.index-start), lastIndex))
		t.fillIn(last, next)
		t.add(next)
		last = next
	}
	end := slices.IndexFunc(t.points, func(p result.BoundPoint) bool { return p.Value <= rarely })
	if end < 0 {
		return t.points
	}
	return t.points[:end+1]
}

func (t *farTail) at(index int) farPoint {
	return farPoint{index: index, value: t.formula(levelAt(index))}
}

// add sets a point beside a measurement of 0, since the replay never reached its level.
func (t *farTail) add(p farPoint) {
	if !math.IsNaN(p.value) {
		t.points = append(t.points, result.BoundPoint{Level: levelAt(p.index), Value: p.value, Measured: 0})
	}
}

// fillIn halves the range between two points for as long as the bound passes a landmark in it.
func (t *farTail) fillIn(low, high farPoint) {
	passed := func(landmark float64) bool { return low.value > landmark && high.value <= landmark }
	if high.index-low.index < 2 || !slices.ContainsFunc(landmarks, passed) {
		return
	}
	middle := t.at((low.index + high.index) / 2)
	t.fillIn(low, middle)
	t.add(middle)
	t.fillIn(middle, high)
}
