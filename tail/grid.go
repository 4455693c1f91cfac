package tail

import "math"

// All tails are measured on one grid of levels. The level with index k is 2^(k/8), so that neighbours are 9% apart.
// Every packet needs the index of a few numbers, so it is read from the number's bits, without a logarithm.

const (
	stepBits        = 3
	levelsPerOctave = 1 << stepBits // an octave is a doubling, and a step is one of its levels

	// The layout of a float64.
	mantissaBits = 52
	mantissaMask = 1<<mantissaBits - 1
	exponentBias = 1023

	stepShift = mantissaBits - stepBits
	// cellBits is how many leading bits of a mantissa name its cell. A cell, at 1/32 of an octave's lowest level, is
	// narrower than any step, so at most one level lies in it.
	cellBits = 5
)

// roundingSlack is how far a value must pass a level to count as above it: about 1e-9 of the level. Round sizes and
// rates put peaks, constant backlogs and delays exactly on levels, where rounding must not decide the side.
const roundingSlack floatBits = 1 << 22

// steps holds 2^(k/8) for k from 0 to 7, correctly rounded on every platform.
var steps = [levelsPerOctave]float64{
	1, 1.0905077326652576592, 1.1892071150027210667, 1.2968395546510096659,
	math.Sqrt2, 1.5422108254079408236, 1.6817928305074290861, 1.8340080864093424635,
}

// toStep holds a number for each cell. Adding it to a mantissa of that cell turns the mantissa's three highest bits
// into the number of its step. A mantissa below the cell's level borrows from those bits, and so gets the step before.
var toStep = func() (addend [1 << cellBits]floatBits) {
	const cellWidth = 1 << (mantissaBits - cellBits)
	for cell := range addend {
		start := floatBits(cell) * cellWidth
		for k, step := range steps {
			if edge := bitsOf(step) & mantissaMask; edge < start+cellWidth {
				addend[cell] = floatBits(k)<<stepShift - max(edge, start)
			}
		}
	}
	return addend
}()

// level returns 2^(k/8).
func level(k int) float64 {
	return math.Ldexp(steps[k&(levelsPerOctave-1)], k>>stepBits)
}

// floatBits is a float64 read as an integer. For positive numbers it has the same order as the numbers, and it is far
// quicker to compare and to put into bins.
type floatBits int64

func bitsOf(x float64) floatBits { return floatBits(math.Float64bits(x)) }

func (b floatBits) float() float64 { return math.Float64frombits(uint64(b)) }

// index returns ⌊8·log₂ x⌋ for a positive x, which is the largest k with level(k) ≤ x.
func (b floatBits) index() int {
	cell := b >> (mantissaBits - cellBits) & (1<<cellBits - 1)
	return int((b+toStep[cell])>>stepShift) - exponentBias*levelsPerOctave
}

// Levels returns the levels at which a backlog is measured: 0, and then the grid up to highest. The grid begins at
// lowest, or at the level just below it.
func Levels(lowest, highest float64) []float64 {
	levels := []float64{0}
	for k := bitsOf(lowest).index(); level(k) <= highest; k++ {
		levels = append(levels, level(k))
	}
	return levels
}

// LevelBelow returns the highest backlog level that is less than bytes, or 0. A path that stays above it, and at or
// below bytes, crosses no level. [Meter.Move] can therefore take such a path as one piece, whatever its shape.
//
// Deprecated: It is plumbing between fairtail's own packages. Use [Levels] to list the levels.
func LevelBelow(bytes float64) float64 {
	return backlogFloor(backlogBin(bitsOf(bytes), defaultOffset), defaultOffset)
}
