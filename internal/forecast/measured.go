package forecast

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/internal/scaling"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// queue is a trace, with what it did to a queue of one rate.
type queue struct {
	trace  Trace
	mean   traces.Rate // of the trace, which takes a pass over its packets
	rate   traces.Rate
	random *rand.Rand

	backlog tail.Distribution
	largest float64 // packet
	blocks  []tail.Block
	// shown is the least probability that the trace shows by itself: the tail at the
	// highest level that the backlog passed in at least half of the blocks.
	shown float64
	// capped means that the backlog never got much above that level.
	capped bool

	slope    scaling.Slope
	slopeErr error
	bursts   *burstTail // nil unless the largest bursts may follow a power law

	// These are made when a method first needs them.
	wb         *fit.WBFit
	simulation *simulation
}

// measure plays a trace through a queue.
func measure(trace Trace, rate traces.Rate, random *rand.Rand) (*queue, error) {
	served, err := fluid.NewQueue(rate)
	if err != nil {
		return nil, err
	}
	q := &queue{trace: trace, mean: trace.Mean(), rate: rate, random: random}
	served.KeepBlocks(trace.Start, (trace.End-trace.Start)/fit.Blocks)
	for _, p := range trace.Packets {
		served.Arrive(p)
		q.largest = max(q.largest, float64(p.Bytes))
	}
	end := served.End()
	if watched := (traces.Instant{Base: trace.End}); watched.SecondsSince(end) > 0 {
		end = watched
	}
	q.backlog = served.Close(trace.Start, end).Backlog
	q.blocks = served.Blocks(q.backlog.Tail, end.SecondsSince(traces.Instant{Base: trace.Start}))
	q.findShown()
	q.slope, q.slopeErr = trace.Octaves().Slope()
	return q, nil
}

// findShown counts blocks and not busy periods, because with long memory many high busy periods come in one episode.
func (q *queue) findShown() {
	const nearMax = 1.2 // a little more than two levels
	q.shown = 1
	for _, point := range q.backlog.Tail {
		var passed int
		for _, block := range q.blocks {
			if block.Tail.Above(point.Level) > 0 {
				passed++
			}
		}
		if 2*passed < fit.Blocks {
			return
		}
		q.shown = point.CCDF
		q.capped = q.backlog.Max <= nearMax*point.Level
	}
}

func (q *queue) rates() scaling.Queue { return scaling.Queue{Mean: q.mean, Rate: q.rate} }

// level returns the backlog that the trace exceeded for a part p of the time.
func (q *queue) level(p float64) float64 {
	level, _ := q.backlog.Quantile(1 - min(p, 1))
	return level
}

func (q *queue) shows(p float64) bool { return p >= q.shown || q.capped }

const (
	// stretches is into how many parts the blocks are joined for an interval. Neighbouring blocks are too alike.
	stretches = 6
	// t95 is the factor of a 95% interval from that many values, by Student's law.
	t95 = 2.571
	// levelError is the factor by which a backlog may be off that is read between two levels.
	levelError = 1.03
)

// measured reads the backlog off the trace's own tail. Its interval comes from how much
// the time above that backlog differs between the stretches of the trace.
func (q *queue) measured(p float64) fit.Estimate {
	value := q.level(p)
	var above, seconds [stretches]float64
	for i, block := range q.blocks {
		stretch := i * stretches / len(q.blocks)
		above[stretch] += block.Tail.Above(value) * block.Seconds
		seconds[stretch] += block.Seconds
	}
	for i := range above {
		above[i] /= seconds[i]
	}
	factor := 1.0
	if mean, deviation := stat.MeanStdDev(above[:], nil); mean > 0 {
		factor = math.Exp(t95 * deviation / mean / math.Sqrt(stretches))
	}
	return fit.Estimate{Value: value, Low: q.level(p*factor) / levelError, High: q.level(p/factor) * levelError}
}
