package sizing

import (
	"fmt"
	"math"
	"strconv"
)

// step numbers the values of three digits, which are all that a search tries: 0 is 1.00, 1 is 1.01, and 900 is 10.0.
type step int

const decade step = 900

func (s step) value() float64 {
	withinDecade := (s%decade + decade) % decade
	exponent := (s - withinDecade) / decade
	// Parsing gives the double that is nearest to the decimal, as typing it would. A power of ten would not.
	value, _ := strconv.ParseFloat(fmt.Sprintf("%de%d", 100+withinDecade, exponent-2), 64)
	return value
}

// stepBelow returns the highest step that is not above a value.
func stepBelow(value float64) step {
	s := step(math.Floor(math.Log10(value))+1) * decade
	for s.value() > value {
		s--
	}
	return s
}

// grid is the steps that a search may try.
type grid struct {
	lowest, highest step
}

// least returns a step that meets the goals, though the one below it does not, nor one 2% below. A scheduler need
// not do better with every step up, so one that is lower still may meet them by chance. It starts at a guess.
func (g grid) least(guess step, meets func(step) bool) (step, bool) {
	high, found := g.rise(guess, meets)
	if !found {
		return 0, false
	}
	for {
		high = g.descend(high, meets)
		below := stepBelow(0.98 * high.value())
		switch {
		case below < g.lowest:
			return high, true
		case meets(below):
			high = below
		case meets(below + 1): // 2% less lies between these two
			high = below + 1
		default:
			return high, true
		}
	}
}

// rise goes up in growing strides until a step meets the goals.
func (g grid) rise(from step, meets func(step) bool) (step, bool) {
	for factor := 1.4; !meets(from); factor *= 1.25 {
		if from >= g.highest {
			return 0, false
		}
		from = min(stepBelow(from.value()*factor), g.highest)
	}
	return from, true
}

// descend goes down in growing strides from a step that meets the goals to one that does not, and then bisects.
func (g grid) descend(high step, meets func(step) bool) step {
	low := high
	for factor := 2.0; meets(low); factor *= 2 {
		if low == g.lowest {
			return low
		}
		high = low
		low = max(stepBelow(low.value()/factor), g.lowest)
	}
	for high-low > 1 {
		middle := low + (high-low)/2
		if meets(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return high
}
