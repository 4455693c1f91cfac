package sizing

import (
	"context"
	"math"

	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/replay/scenario"
)

// space is where a search looks. Its steps are in the units that people give: bits a second, bytes or weight.
type space struct {
	grid
	guess   step
	convert func(float64) float64 // from those units to the answer's
	// conflict says why no value will do, if one that helps some goals enough harms others too much.
	conflict string
}

func (s *sizer) space() space {
	link, largest := &s.in.Link, float64(s.in.LargestPacket)
	switch s.find {
	case scenario.FindRate:
		mean := stepBelow(8 * max(float64(link.MeanRate), largest, 1))
		return space{
			grid:    grid{highest: mean + 9*decade},
			guess:   mean,
			convert: func(bits float64) float64 { return bits / 8 },
		}
	case scenario.FindBuffer:
		return space{
			grid:     grid{highest: stepBelow(max(s.losslessBuffer, largest, 1)) + 1},
			guess:    stepBelow(max(largest, 1)),
			convert:  math.Floor,
			conflict: "loss and delay conflict: less buffer loses too much, and more makes too many packets wait",
		}
	default:
		const tiny = 1e-290 // stands in where all weights are 0
		mean := stepBelow(max(link.TotalWeight/float64(len(s.in.Flows)), tiny))
		return space{
			grid:     grid{lowest: mean - 6*decade, highest: stepBelow(max(link.TotalWeight, tiny)) + 6*decade},
			guess:    mean,
			convert:  func(weight float64) float64 { return weight },
			conflict: "the targets conflict: a weight that is enough for the flow takes too much from the others",
		}
	}
}

// sides returns the goals that a higher value can only help, and those that it can only harm:
// more buffer loses less and adds delay, and more weight takes from the other flows.
func (s *sizer) sides() (helped, harmed []goal) {
	for _, g := range s.goals {
		switch {
		case s.find == scenario.FindBuffer && g.onDelay():
			lost, late := g, g
			lost.ignoresLate = true
			late.ignoresLost = true
			helped = append(helped, lost)
			harmed = append(harmed, late)
		case s.find == scenario.FindWeight && g.flow != s.flow:
			harmed = append(harmed, g)
		default:
			helped = append(helped, g)
		}
	}
	return helped, harmed
}

// search finds the least value that meets all goals, by the given kind of trial.
func (s *sizer) search(ctx context.Context, try trial) (result.Answer, error) {
	return s.searchIn(ctx, s.space(), try)
}

func (s *sizer) searchIn(ctx context.Context, space space, try trial) (result.Answer, error) {
	// meets tries each step only once. After an error nothing meets the goals, which soon ends the search.
	var failure error
	meets := func(goals []goal) func(step) bool {
		known := make(map[step]bool)
		return func(at step) bool {
			if _, tried := known[at]; !tried && failure == nil {
				known[at], failure = try(ctx, space.convert(at.value()), goals)
			}
			return known[at]
		}
	}

	helped, harmed := s.sides()
	least, found := space.least(space.guess, meets(helped))
	if !found {
		return result.Answer{Note: "no " + s.find + " is enough"}, failure
	}
	if len(harmed) > 0 {
		meetsAll, harmless := meets(s.goals), meets(harmed)
		// Lost and late packets add up, so the buffers that meet all goals may be a narrow range further up.
		for s.find == scenario.FindBuffer && least < space.highest && !meetsAll(least) && harmless(least) {
			least = max(stepBelow(least.value()*1.01), least+1)
		}
		if !meetsAll(least) {
			return result.Answer{Note: space.conflict}, failure
		}
		least, _ = space.least(least, meetsAll)
	}
	if failure != nil {
		return result.Answer{}, failure
	}
	if s.find == scenario.FindWeight && least == space.lowest {
		if met, err := try(ctx, 0, s.goals); met || err != nil {
			return result.Answer{Value: new(0.0), Note: "best effort is enough"}, err
		}
	}
	return result.Answer{Value: new(space.convert(least.value()))}, nil
}
