package replay

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/fairtail/fairtail/replay/scenario"
)

// rung numbers the values of three digits: 0 is 1.00, 1 is 1.01, and 900 is 10.0.
type rung int

const decade rung = 900

func (r rung) value() float64 {
	digits := (r%decade + decade) % decade
	value, _ := strconv.ParseFloat(fmt.Sprintf("%de%d", 100+digits, (r-digits)/decade-2), 64)
	return value
}

// rungBelow returns the highest rung that is not above a value.
func rungBelow(value float64) rung {
	r := rung(math.Floor(math.Log10(value))+1) * decade
	for r.value() > value {
		r--
	}
	return r
}

// ladder is the values that a search may try, in the units that people give them.
type ladder struct {
	lowest, start, highest rung
	convert                func(float64) float64
	haste                  float64 // by how much each step up is longer than the last
}

func (s *sizer) ladder() ladder {
	switch s.find {
	case scenario.FindRate:
		start := rungBelow(8 * max(float64(s.result.Link.MeanRate), float64(s.largest), 1))
		return ladder{0, start, start + 9*decade, func(bits float64) float64 { return bits / 8 }, 1.25}
	case scenario.FindBuffer:
		// Short steps, for delay may allow only a narrow range. A buffer above all the input changes nothing.
		return ladder{0, rungBelow(max(float64(s.largest), 1)), rungBelow(max(s.bytes, float64(s.largest), 1)) + 1, math.Floor, 1}
	}
	start := rungBelow(max(s.result.Link.Weight/float64(len(s.result.Flows)), 1e-290))
	return ladder{start - 6*decade, start, rungBelow(max(s.result.Link.Weight, 1e-290)) + 6*decade, func(weight float64) float64 { return weight }, 1.25}
}

// helped returns the goals that a higher value can only help. More buffer adds delay, and more weight takes from the other flows.
func (s *sizer) helped() []goal {
	return slices.DeleteFunc(slices.Clone(s.goals), func(g goal) bool {
		return s.find == scenario.FindBuffer && g.Delay > 0 || s.find == scenario.FindWeight && g.flow != s.flow
	})
}

func (s *sizer) search(try trial) (answer Answer, err error) {
	l := s.ladder()
	meets := func(goals []goal) func(rung) bool {
		known := make(map[rung]bool)
		return func(r rung) bool {
			if _, tried := known[r]; !tried && err == nil {
				known[r], err = try(l.convert(r.value()), goals)
			}
			return known[r]
		}
	}
	least, found, reason := l.start, true, "no "+s.find+" is enough"
	if helped := s.helped(); len(helped) > 0 && len(helped) < len(s.goals) {
		if least, found = l.least(least, meets(helped)); found {
			reason = "the targets conflict: a " + s.find + " that meets some misses the others"
		}
	}
	if found {
		least, found = l.least(least, meets(s.goals))
	}
	switch {
	case err != nil || !found:
		return Answer{Note: reason}, err
	case least == l.lowest && s.find == scenario.FindWeight:
		if met, err := try(0, s.goals); met || err != nil {
			return Answer{Value: new(0.0), Note: "best effort is enough"}, err
		}
	}
	return Answer{Value: new(l.convert(least.value()))}, nil
}

// least returns a rung that meets the goals, though the one below it, and the one 2% below, do not. A
// scheduler need not do better with every step up, so one that is lower still may meet them by chance.
func (l ladder) least(high rung, meets func(rung) bool) (rung, bool) {
	for factor := 1.4; !meets(high); factor *= l.haste {
		if high >= l.highest {
			return 0, false
		}
		high = min(rungBelow(high.value()*factor), l.highest)
	}
	for {
		low := high
		for factor := 2.0; meets(low); factor *= 2 {
			if high = low; low == l.lowest {
				return low, true
			}
			low = max(rungBelow(low.value()/factor), l.lowest)
		}
		for high-low > 1 {
			if middle := low + (high-low)/2; meets(middle) {
				high = middle
			} else {
				low = middle
			}
		}
		below := rungBelow(0.98 * high.value())
		if below < l.lowest || !meets(below) && !meets(below+1) {
			return high, true
		}
		if high = below; !meets(below) {
			high++
		}
	}
}
