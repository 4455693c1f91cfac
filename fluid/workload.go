package fluid

import (
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// workload is the backlog of any server that works at its full rate whenever it has
// something to do. It is computed afresh from the start of the busy period, or from
// the latest change of rate, so that no error adds up.
type workload struct {
	rate, pace float64 // bytes per second, and seconds per byte; both 0 in an outage
	busyStart  traces.Time
	busyBytes  int64       // arrived since then
	since      traces.Time // from when the rate has been the same
	served     float64     // before that
}

// paceAt returns the seconds that a byte takes at a rate, or 0 for the rate 0, at which a path crosses no level.
func paceAt(rate traces.Rate) float64 {
	if rate == 0 {
		return 0
	}
	return 1 / float64(rate)
}

func newWorkload(rate traces.Rate) workload { return workload{rate: float64(rate), pace: paceAt(rate)} }

func (w *workload) restart(now traces.Time) {
	w.busyStart, w.since, w.busyBytes, w.served = now, now, 0, 0
}

// at returns the backlog, which is negative once the server has run empty.
func (w *workload) at(now traces.Time) float64 {
	return float64(w.busyBytes) - w.served - w.rate*now.SecondsSince(w.since)
}

// add puts a packet on top of a backlog, and returns their sum. It tells the
// meter all that the packet adds to the path until the server is empty.
func (w *workload) add(p traces.Packet, backlog float64, meter *tail.Meter) float64 {
	if w.busyBytes > 0 {
		meter.Bend(backlog, -w.pace)
	}
	bytes := float64(p.Bytes)
	w.busyBytes += int64(p.Bytes)
	meter.Bend(backlog+bytes, w.pace)
	meter.Occupy(bytes * (backlog + bytes/2) * w.pace)
	meter.Arrive(p.Bytes, backlog+bytes)
	return backlog + bytes
}

// setRate corrects what the meter was told of the path from now on.
func (w *workload) setRate(now traces.Time, rate traces.Rate, meter *tail.Meter) {
	backlog, seconds, slower := atLeastZero(w.at(now)), now.SecondsSince(w.since), paceAt(rate)-w.pace
	if w.rate == 0 {
		meter.Hold(backlog, seconds)
		meter.Occupy(backlog * seconds)
	}
	meter.Bend(backlog, slower)
	meter.Occupy(backlog * backlog / 2 * slower)
	w.served, w.since, w.rate, w.pace = w.served+w.rate*seconds, now, float64(rate), paceAt(rate)
}
