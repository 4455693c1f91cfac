package fluid

import (
	"fmt"
	"math"

	"github.com/fairtail/fairtail/tail"
)

// account is what is measured of a flow that may have fluid input and losses, of which a meter knows nothing.
type account struct {
	meter      tail.Meter
	fluidBytes float64 // that have arrived as a rate
	losses
}

// losses counts what did not fit.
type losses struct {
	lostBytes   float64
	lostPackets int64 // that were lost whole
}

func (l *losses) addLosses(more losses) {
	l.lostBytes += more.lostBytes
	l.lostPackets += more.lostPackets
}

func (l losses) addTo(m tail.Measurement) tail.Measurement {
	m.LostBytes = l.lostBytes
	m.LostPackets = l.lostPackets
	return m
}

func (a *account) measure(window float64) tail.Measurement {
	m := a.meter.Measure(window)
	m.Bytes += int64(math.Round(a.fluidBytes))
	return a.addTo(m)
}

func (a *account) append(later *account) {
	a.meter.Append(&later.meter)
	a.fluidBytes += later.fluidBytes
	a.addLosses(later.losses)
}

func checkLowestLevel(lowest float64) error {
	if !(lowest > 0) {
		return fmt.Errorf("the lowest level is %v; it must be above 0", lowest)
	}
	return nil
}

// timeAbove returns for how many of its seconds a straight piece of a path is at or above a level.
func timeAbove(level, from, to, seconds float64) float64 {
	if from < to {
		from, to = to, from
	}
	switch {
	case to >= level*(1-closeness): // In an outage the path may lie on the level, and rounding must not decide.
		return seconds
	case from <= level:
		return 0
	}
	return seconds * (from - level) / (from - to)
}
