// Package predict applies the results of package theory to an input, and adds them to a result.
//
// For each result it checks the conditions. If they hold, the flow gets a [result.Bound] with the
// value at each level, beside the measured tail if there is one. If not, the result gets a
// [result.Unmet] that names the condition. It simulates nothing: what it needs to know of
// the packets, it asks of [Measurements].
//
// A new theorem is a function in package theory, a method here that checks its conditions
// and calls addTail or addFigure, and a line in [Theory].
package predict

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/fairtail/fairtail/replay/internal/fitting"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
)

// Measurements answers theory's questions about an input's packets.
type Measurements interface {
	// BacklogsAlone returns the backlog of each of some flows alone at a rate.
	BacklogsAlone(context.Context, []input.FlowRate) ([]tail.Distribution, error)
	// LongBursts returns the lower bound on the link's tail that the input's long bursts imply, or nil.
	LongBursts() theory.Tail
}

// Played is what playing the input has shown. The zero value stands for an input that was not played.
type Played struct {
	Measurements Measurements
	Backlogs     map[int]*fitting.Backlog // of the flows alone at their shares
}

// Theory adds each flow's isolation, and every result of theory whose conditions hold.
func Theory(ctx context.Context, in *input.Input, r *result.Result, played Played) error {
	e := newEvaluator(in, r, played)
	e.judgeIsolation()
	if err := e.addFlowBounds(ctx); err != nil {
		return err
	}
	if in.Link.Schedule != nil {
		e.unmet(&r.Link, "every result but total", theory.Unmet("the link's rate varies"))
		return nil
	}
	e.addLongBursts()
	if e.hasQueueingModels() {
		e.addSingleQueues(ctx)
		e.addTotalQueue()
		e.addLightBesideHeavy()
		e.addLosses()
	} else {
		e.unmet(&r.Link, "exact queues, overflow and loss",
			theory.Unmet("no flow is a model of on/off sources, Markov fluid or bursts"))
	}
	slices.SortStableFunc(r.Unmet, func(a, b result.Unmet) int {
		return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.Condition, b.Condition))
	})
	return ctx.Err()
}

// evaluator adds the results of theory on one input to one result.
type evaluator struct {
	in     *input.Input
	r      *result.Result
	played Played
	// replayed means that the link was simulated. Otherwise this is a prediction, with levels of its own.
	replayed bool
	levels   []float64

	unmetLock sync.Mutex // the flows' bounds are evaluated in parallel
}

// highestLevel is where the levels of a prediction end: at 17.6 TB.
const highestLevel = 1 << 44

func newEvaluator(in *input.Input, r *result.Result, played Played) *evaluator {
	_, replayed := r.Link.In(result.GPS)
	levels := tail.Levels(in.LowestFluidLevel(), highestLevel)
	return &evaluator{in: in, r: r, played: played, replayed: replayed, levels: levels}
}

// wasPlayed reports whether the input's packets were played, if only through each flow's own queue.
func (e *evaluator) wasPlayed() bool { return e.played.Measurements != nil }

var errFiniteBuffer = theory.Unmet("the buffer is finite")

// addLongBursts gives the link the lower bound that a trace's long bursts imply.
func (e *evaluator) addLongBursts() {
	const name = "long_bursts"
	if !e.wasPlayed() {
		return
	}
	bound := e.played.Measurements.LongBursts()
	switch {
	case bound == nil:
		return
	case e.in.Link.Lossy():
		e.unmet(&e.r.Link, name, errFiniteBuffer)
	default:
		e.addTail(&e.r.Link, result.Bound{Name: name, Kind: result.KindLower, System: result.GPS}, bound)
	}
}
