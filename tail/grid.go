package tail

import "math"

const (
	levelsPerOctave = 8
	mantissaBits    = 52
	mantissaMask    = 1<<mantissaBits - 1
	stepShift       = mantissaBits - 3
	exponentBias    = 1023
	// A cell of 2^-5 is narrower than any step, so at most one level lies in it.
	cellBits = 5
)

// roundingSlack is how far a peak, a plateau or a delay must pass a level to count as above
// it: about 1e-9 of the level. Round sizes and rates put both exactly on levels.
const roundingSlack ordinal = 1 << 22

// steps holds 2^(k/8), correctly rounded on every platform.
var steps = [levelsPerOctave]float64{
	1, 1.0905077326652576592, 1.1892071150027210667, 1.2968395546510096659,
	math.Sqrt2, 1.5422108254079408236, 1.6817928305074290861, 1.8340080864093424635,
}

// toStep, added to a mantissa in the given cell, turns its three highest bits into the number of its step.
var toStep = func() (addend [1 << cellBits]ordinal) {
	const cellWidth = 1 << (mantissaBits - cellBits)
	for cell := range addend {
		start := ordinal(cell) * cellWidth
		for k, step := range steps {
			if edge := ordinalOf(step) & mantissaMask; edge < start+cellWidth {
				addend[cell] = ordinal(k)<<stepShift - max(edge, start)
			}
		}
	}
	return addend
}()

// level returns 2^(k/8).
func level(k int) float64 {
	return math.Ldexp(steps[k&(levelsPerOctave-1)], k>>3)
}

// ordinal is the bits of a float64. Those of positive numbers are in the same
// order as the numbers, and far quicker to compare and to put into bins.
type ordinal int64

func ordinalOf(x float64) ordinal { return ordinal(math.Float64bits(x)) }

func (o ordinal) float() float64 { return math.Float64frombits(uint64(o)) }

// index returns the largest k with level(k) ≤ o, which must be positive.
func (o ordinal) index() int {
	cell := o >> (mantissaBits - cellBits) & (1<<cellBits - 1)
	return int((o+toStep[cell])>>stepShift) - exponentBias*levelsPerOctave
}

// Levels returns the backlog levels from the highest that is not above lowest up to highest, after a 0.
func Levels(lowest, highest float64) []float64 {
	levels := []float64{0}
	for k := ordinalOf(lowest).index(); level(k) <= highest; k++ {
		levels = append(levels, level(k))
	}
	return levels
}

// LevelBelow returns the highest backlog level that is less than bytes, or 0.
// A path that stays above it and at or below bytes crosses no level, so
// [Meter.Move] can take it as one piece, whatever its shape.
func LevelBelow(bytes float64) float64 {
	return backlogFloor(backlogBin(ordinalOf(bytes), belowLowest), belowLowest)
}
