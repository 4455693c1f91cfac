package forecast

import (
	"fmt"
	"math"
	"slices"

	"github.com/fairtail/fairtail/internal/units"
)

// burstTail is the power law through a trace's largest bursts. A burst is all that arrives at one instant.
//
// If the sizes of bursts follow such a law, then a rare backlog is made by one burst that is larger than any in
// the trace. No method here sees that coming, so the law sets a limit on what they may claim.
type burstTail struct {
	shape     float64
	least     float64 // the size from which the law holds
	perSecond float64 // bursts above that size
	largest   float64
}

const (
	// tailBursts is how many of the largest bursts are fitted. The shape's standard error is then a tenth of it.
	tailBursts = 100
	shapeError = 0.1
	// Three largest bursts within this factor show a limit, such as the MTU. Under a power law they seldom are.
	sameSize = 1.1
	// Sizes of two kinds, such as a film's key frames and its others, look like a power law from one kind to the next.
	// But among the topBursts largest the shape is then more than maxBend times as large.
	topBursts = 20
	maxBend   = 2
)

// burstTailOf fits the law. It returns nil if the bursts are few, or if the largest of them do not follow it.
func burstTailOf(trace Trace) *burstTail {
	var sizes []float64
	for i, p := range trace.Packets {
		if i == 0 || p.Time != trace.Packets[i-1].Time {
			sizes = append(sizes, 0)
		}
		sizes[len(sizes)-1] += float64(p.Bytes)
	}
	// Only the top fifth of the sizes can pass for a tail.
	if len(sizes) < 5*tailBursts {
		return nil
	}
	slices.Sort(sizes)
	slices.Reverse(sizes)
	least := sizes[tailBursts]
	if least == 0 || sizes[0] <= sameSize*sizes[2] {
		return nil
	}
	shape := hill(sizes, tailBursts)
	if hill(sizes, topBursts) > maxBend*shape {
		return nil
	}
	return &burstTail{shape: shape, least: least, perSecond: tailBursts / trace.seconds(), largest: sizes[0]}
}

// hill returns Hill's estimate of a power law's shape from the n largest sizes, which come first.
func hill(sizes []float64, n int) float64 {
	var logs float64
	for _, size := range sizes[:n] {
		logs += math.Log(size / sizes[n])
	}
	return float64(n) / logs
}

// backlog returns the level that single bursts alone would keep the queue above for a part p of the time.
// A burst of the size x does that for the time (x − w)/spare, and summing over the bursts gives
//
//	P{backlog > w} = perSecond · least / ((shape − 1)·spare) · (w/least)^(1 − shape).
func (t burstTail) backlog(spare, p float64) float64 {
	if t.shape <= 1 {
		return math.Inf(1)
	}
	aboveLeast := t.perSecond * t.least / ((t.shape - 1) * spare)
	return t.least * math.Pow(aboveLeast/p, 1/(t.shape-1))
}

// maxUnseen is by what factor larger bursts than the trace's may outdo a forecast, before it is withdrawn.
const maxUnseen = 3

// allowForLargerBursts raises a forecast's interval to what the power law would give. If that is far above
// the forecast, it withdraws the forecast.
func (q *queue) allowForLargerBursts(b Backlog) Backlog {
	if q.bursts == nil {
		return b
	}
	spare := float64(q.rate - q.mean)
	heavier := *q.bursts
	heavier.shape *= 1 - shapeError
	likely, atMost := q.bursts.backlog(spare, b.Probability), heavier.backlog(spare, b.Probability)
	if likely > maxUnseen*b.Bytes.Value || math.IsInf(atMost, 1) {
		return Backlog{Probability: b.Probability, Method: None, Reason: fmt.Sprintf(
			"the largest bursts follow a power law of shape %.1f, so this backlog depends on bursts above the trace's "+
				"largest, of %s; a trace that is long enough to show their limit would give one",
			q.bursts.shape, units.Bytes(q.bursts.largest))}
	}
	// Where large bursts matter, they come on top of the backlog that the others make.
	if both := b.Bytes.Value + atMost; likely > b.Bytes.Value/maxUnseen && both > b.Bytes.High {
		b.Bytes.High = both
		b.Bytes.Rough = true
	}
	return b
}
