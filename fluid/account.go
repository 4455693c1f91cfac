package fluid

import (
	"fmt"
	"math"

	"github.com/fairtail/fairtail/tail"
)

// account is what is measured of a flow that may have fluid input and losses, of which a meter knows nothing.
type account struct {
	meter       tail.Meter
	fluidBytes  float64 // that have arrived as a rate
	lostBytes   float64
	lostPackets int64 // that were lost whole
}

func (a *account) measure(window float64) tail.Measurement {
	m := a.meter.Measure(window)
	m.Bytes += int64(math.Round(a.fluidBytes))
	m.LostBytes = a.lostBytes
	m.LostPackets = a.lostPackets
	return m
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
	case to >= level:
		return seconds
	case from <= level:
		return 0
	}
	return seconds * (from - level) / (from - to)
}
