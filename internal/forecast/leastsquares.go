package forecast

import (
	"math"

	"github.com/fairtail/fairtail/fit"
)

// deepTail is the probability down to which a trace has to show the tail, before its shape says anything of the rest.
// Above it lies the bend of the short busy periods, and a curve through that can be off by twenty powers of ten.
const deepTail = 0.01

// byLeastSquares carries the measured tail on with its fitted ν, for as many powers of ten again as the trace shows.
//
// On a Weibull tail, w^ν is a straight line in ln p. The line is drawn through the last point that the trace shows,
// and the point halfway to it. The fitted curve itself may pass well above or below those. At the least ν, w^ν is
// all but ln w, so a power law is carried on too.
func (q *queue) byLeastSquares(p float64) (fit.Estimate, bool) {
	if q.shown > deepTail || p < q.shown*q.shown {
		return fit.Estimate{}, false
	}
	halfway := math.Sqrt(q.shown)
	middle, last := q.level(halfway), q.measured(q.shown)
	wb := q.fitted(middle)
	if middle == 0 || wb.Intervals == nil {
		return fit.Estimate{}, false
	}
	beyond := math.Log(p/q.shown) / math.Log(q.shown/halfway)
	carryOn := func(from, nu float64) float64 {
		rise := max(math.Pow(from, nu)-math.Pow(middle, nu), 0)
		return math.Pow(math.Pow(from, nu)+beyond*rise, 1/nu)
	}
	nu := wb.Intervals.Nu
	return fit.Estimate{
		Value: carryOn(last.Value, nu.Value),
		Low:   carryOn(last.Low, nu.High),
		High:  carryOn(last.High, nu.Low),
		Rough: wb.Verdict() != fit.ExponentialTail && wb.Verdict() != fit.NotPower,
	}, true
}

// fitted returns the least-squares fit, which has no intervals if there is none. It starts at the largest
// packet, or at a lower level if one packet is a whole burst and so larger than most backlogs.
func (q *queue) fitted(atMost float64) *fit.WBFit {
	if q.wb == nil {
		wb, _ := fit.WB(q.backlog.Tail, min(q.largest, atMost))
		wb.Resample(q.blocks, q.random)
		q.wb = &wb
	}
	return q.wb
}
