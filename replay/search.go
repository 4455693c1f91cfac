package replay

import (
	"fmt"
	"math"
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
}

func (s *sizer) ladder() ladder {
	switch s.find {
	case scenario.FindRate:
		start := rungBelow(8 * max(float64(s.result.Link.MeanRate), float64(s.largest), 1))
		return ladder{0, start, start + 9*decade, func(bits float64) float64 { return bits / 8 }}
	case scenario.FindBuffer:
		return ladder{0, rungBelow(max(float64(s.largest), 1)), rungBelow(max(s.enough, float64(s.largest), 1)) + 1, math.Floor}
	}
	start := rungBelow(max(s.result.Link.Weight/float64(len(s.result.Flows)), 1e-290))
	return ladder{start - 6*decade, start, rungBelow(max(s.result.Link.Weight, 1e-290)) + 6*decade, func(weight float64) float64 { return weight }}
}

// sides returns the goals that a higher value can only help, and those that it can only harm: more
// buffer loses less and adds delay, and more weight takes from the other flows.
func (s *sizer) sides() (helped, harmed []goal) {
	for _, g := range s.goals {
		switch {
		case s.find == scenario.FindBuffer && g.Delay > 0:
			lost, delivered := g, g
			lost.onlyLost, delivered.onlyDelivered = true, true
			helped, harmed = append(helped, lost), append(harmed, delivered)
		case s.find == scenario.FindWeight && g.flow != s.flow:
			harmed = append(harmed, g)
		default:
			helped = append(helped, g)
		}
	}
	return helped, harmed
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
	helped, harmed := s.sides()
	least, found := l.least(l.start, meets(helped))
	reason := "no " + s.find + " is enough"
	if all, bearable := meets(s.goals), meets(harmed); found && len(harmed) > 0 {
		// The range in which both sides are met may be narrow.
		for s.find == scenario.FindBuffer && least < l.highest && !all(least) && bearable(least) {
			least = max(rungBelow(least.value()*1.01), least+1)
		}
		if found = all(least); found {
			least, _ = l.least(least, all)
		} else {
			reason = map[string]string{
				scenario.FindBuffer: "loss and delay conflict: less buffer loses too much, and more makes too many packets wait",
				scenario.FindWeight: "the targets conflict: a weight that is enough for the flow takes too much from the others",
			}[s.find]
		}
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
	for factor := 1.4; !meets(high); factor *= 1.25 {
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
