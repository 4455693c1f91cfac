package forecast

import (
	"math"
	"slices"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/cascade"
)

// multiscaleReach is how many times rarer than what the trace shows a backlog may be, if a model is to forecast it.
// Further out the answer hangs on the model's own laws, of which the trace says nothing.
const multiscaleReach = 1000

// byMultiscale simulates a cascade with the trace's variance at each time scale.
//
// A trace is one draw of its traffic, and most draws lack the worst that the traffic can do. The model tells how much:
// its endless run is worse than its usual run of the trace's length. That gives two forecasts, the endless run's own
// backlog, and the trace's backlog raised by the same factor. The first has the model's errors and the second the
// trace's chance, so the answer is their geometric mean. It is never below what the trace itself did.
func (q *queue) byMultiscale(p float64) fit.Estimate {
	if q.simulation == nil {
		q.simulation = q.simulate()
	}
	s := q.simulation
	own := q.level(p)
	byRun := make(backlogs, len(s.runs))
	for i, run := range s.runs {
		byRun[i] = run.exceeded(p)
	}
	slices.Sort(byRun)
	usual, unlucky := byRun.exceeded(0.5), byRun.exceeded(0.05)
	if usual == 0 { // the queue is too short for the model's steps
		const unknown = 2
		return fit.Estimate{Value: own, Low: own / unknown, High: own * unknown, Rough: true}
	}
	towardTrace := math.Sqrt(own / usual)
	value := max(s.endless.exceeded(p)*towardTrace, own)

	// The trace may have been a bad or a good draw, which counts by half, as the trace does in the answer.
	// The traffic may also have swings that are slower than the trace is long.
	chance := math.Sqrt(unlucky / usual)
	withSlowerSwings := max(s.slower.exceeded(p)*towardTrace, value)
	return fit.Estimate{Value: value, Low: own / chance, High: withSlowerSwings * chance, Rough: true}
}

// backlogs are the bytes in a queue after each step, sorted.
type backlogs []float64

func (b backlogs) exceeded(p float64) float64 { return b[min(int((1-p)*float64(len(b))), len(b)-1)] }

// simulation is what a trace's model does to the trace's queue.
type simulation struct {
	runs    []backlogs // each as long as the trace
	endless backlogs
	slower  backlogs // an endless run with further octaves
}

const (
	// A trace is cut into a power of two of steps. They are made short enough to see the queue, within these limits.
	minSteps, maxSteps = 64, 4096
	stepsInQueue       = 8

	shortRuns = 40
	// An endless run is this many times as long as the trace, but has at most maxEndless steps.
	endlessRuns = 1024
	maxEndless  = 1 << 18
)

func (q *queue) simulate() *simulation {
	bytes := q.trace.bytes()
	steps := minSteps
	for steps < maxSteps && 2*steps <= len(q.trace.Packets) && bytes/float64(steps) > q.level(deepTail)/stepsInQueue {
		steps *= 2
	}
	meanStep := bytes / float64(steps)
	served := float64(q.rate/q.mean) * meanStep
	play := func(spreads []float64, steps int) backlogs {
		series := cascade.New(spreads, q.random)
		run := make(backlogs, steps)
		var backlog float64
		for i := range run {
			backlog = max(backlog+meanStep*series.Next()-served, 0)
			run[i] = backlog
		}
		// The trace's own queue is measured until it has drained, too.
		for backlog > served {
			backlog -= served
			run = append(run, backlog)
		}
		slices.Sort(run)
		return run
	}

	spreads := cascade.Spreads(q.trace.binned(steps))
	var s simulation
	for range shortRuns {
		s.runs = append(s.runs, play(spreads, steps))
	}
	long := min(endlessRuns*steps, maxEndless)
	s.endless = play(spreads, long)
	s.slower = play(withSlowerOctaves(spreads), long/2)
	return &s
}

// For the top of an interval, the traffic is taken to have swings up to 16 times as slow as
// the trace is long, which die away as slowly as those of a film: with a Hurst parameter of 0.85.
const (
	slowerOctaves = 4
	slowerHurst   = 0.85
)

// withSlowerOctaves carries the spreads on. At a Hurst parameter H, each is 2^(H − 1) times the one before.
func withSlowerOctaves(spreads []float64) []float64 {
	decay := math.Exp2(slowerHurst - 1)
	// The coarsest spread rests on one pair of halves, so the start is taken from the last three.
	const last = 3
	var square float64
	for back := range last {
		carried := spreads[len(spreads)-1-back] * math.Pow(decay, float64(back))
		square += carried * carried / last
	}
	spread := math.Sqrt(square)
	longer := slices.Clone(spreads)
	for range slowerOctaves {
		spread *= decay
		longer = append(longer, spread)
	}
	return longer
}
