package ingest

import (
	"math"

	"github.com/fairtail/fairtail/traces"
)

// counterStep is how a counter got from one reading to the next.
type counterStep int

const (
	counterRose      counterStep = iota
	counterWrapped32             // It passed 2³² − 1 and went on from 0, as SNMP's Counter32 does.
	counterWrapped64
	counterReset // It started again from 0, as when a device restarts.
)

// surge is by how many times a counter's rate may exceed its peak so far, and still be believed.
const surge = 4

// counter follows the readings of a running total. Its rates are for each nanosecond.
type counter struct {
	reading      uint64
	wide         bool    // Some reading needed more than 32 bits.
	hasRisen     bool    // There was a step that is beyond doubt.
	peakRate     float64 // in such steps
	peakWrapRate float64 // in the steps that were taken for wraps
}

// advance takes the next reading, and returns by how much the total has risen in the time since the last.
func (c *counter) advance(reading uint64, elapsed traces.Time) (rise uint64, step counterStep) {
	before := c.reading
	c.reading = reading
	c.wide = c.wide || before > math.MaxUint32
	rise = reading - before // Below 0, this wraps just as a counter of 64 bits does.
	switch {
	case reading >= before:
		c.hasRisen = true
		c.peakRate = max(c.peakRate, float64(rise)/float64(elapsed))
		return rise, counterRose
	case c.wide && float64(rise) <= fastestRate*float64(elapsed):
		return rise, counterWrapped64
	case !c.wide && c.couldWrap32(before, uint32(rise), elapsed):
		rise = uint64(uint32(rise))
		c.peakWrapRate = max(c.peakWrapRate, float64(rise)/float64(elapsed))
		return rise, counterWrapped32
	}
	return reading, counterReset
}

// couldWrap32 tells a wrap of 32 bits from a reset, by whether the rise that a wrap implies fits the traffic so far.
func (c *counter) couldWrap32(before uint64, rise uint32, elapsed traces.Time) bool {
	const smallRise = 1 << 28 // A reset seldom happens to come this near to the top.
	if !c.hasRisen {
		return before > math.MaxUint32/2
	}
	return rise <= smallRise || float64(rise) <= surge*c.peakRate*float64(elapsed)
}

// hasDoubtfulWrap reports whether some wrap implies a far higher rate than any other step shows.
func (c *counter) hasDoubtfulWrap() bool { return c.hasRisen && c.peakWrapRate > surge*c.peakRate }
