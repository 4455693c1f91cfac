package fluid

import (
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// workload is the total backlog of any server that works at its full rate whenever it has something to do. It is
// computed afresh from the start of the busy period, or from the latest change of rate, so that no error adds up.
//
// The meter is always told of the whole path until the server would be empty. A later arrival or change of rate then
// corrects that forecast.
type workload struct {
	rate           float64 // bytes per second
	secondsPerByte float64 // 1/rate, but 0 in an outage
	busyStart      traces.Time
	busyBytes      int64       // arrived since busyStart
	rateSince      traces.Time // from when the rate has been the same in this busy period
	served         float64     // bytes, between busyStart and rateSince
}

// secondsPerByte returns 1/rate. For an outage it returns 0, because the backlog then does not fall, and the time is
// measured in another way.
func secondsPerByte(rate traces.Rate) float64 {
	if rate == 0 {
		return 0
	}
	return 1 / float64(rate)
}

func newWorkload(rate traces.Rate) workload {
	return workload{rate: float64(rate), secondsPerByte: secondsPerByte(rate)}
}

// restart begins a busy period.
func (w *workload) restart(now traces.Time) {
	w.busyStart = now
	w.busyBytes = 0
	w.rateSince = now
	w.served = 0
}

// at returns the backlog, which is negative once the server has run empty.
func (w *workload) at(now traces.Time) float64 {
	return float64(w.busyBytes) - w.served - w.rate*now.SecondsSince(w.rateSince)
}

// add puts a packet on top of a backlog, and returns their sum.
func (w *workload) add(p traces.Packet, backlog float64, meter *tail.Meter) float64 {
	// The fall from the old backlog to 0 is replaced by one from the new backlog.
	if w.busyBytes > 0 {
		meter.Bend(backlog, -w.secondsPerByte)
	}
	bytes := float64(p.Bytes)
	w.busyBytes += int64(p.Bytes)
	meter.Bend(backlog+bytes, w.secondsPerByte)
	// The area under a fall from q at the rate c is q²/2c. So L more bytes add ((q+L)² − q²)/2c = L·(q + L/2)/c.
	meter.Occupy(bytes * (backlog + bytes/2) * w.secondsPerByte)
	meter.Arrive(p.Bytes, backlog+bytes)
	return backlog + bytes
}

// setRate changes the rate from now on. If there was an outage until now, it measures that.
func (w *workload) setRate(now traces.Time, rate traces.Rate, meter *tail.Meter) {
	backlog := atLeastZero(w.at(now))
	seconds := now.SecondsSince(w.rateSince)
	if w.rate == 0 {
		meter.Hold(backlog, seconds)
		meter.Occupy(backlog * seconds)
	}
	slowdown := secondsPerByte(rate) - w.secondsPerByte
	meter.Bend(backlog, slowdown)
	meter.Occupy(backlog * backlog / 2 * slowdown)

	w.served += w.rate * seconds
	w.rateSince = now
	w.rate = float64(rate)
	w.secondsPerByte = secondsPerByte(rate)
}
