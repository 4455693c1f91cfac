package sizing

import (
	"context"
	"fmt"

	"github.com/fairtail/fairtail/replay/internal/simulate"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/traces"
)

// The halves differ if one needs more than differentValues times what the other needs. They differ too if the
// smaller answer lets more than differentMisses times the allowed part miss a target, since near the mean rate a
// few percent can decide.
const (
	differentValues = 1.1
	differentMisses = 2
)

// half is the answer for one half of the input.
type half struct {
	result.Answer
	sizer *sizer // nil if the half has nothing to size
}

// byHalves sizes each half of the input's time by itself, which shows how far an answer carries over to other traffic.
func (s *sizer) byHalves(ctx context.Context) ([]result.Answer, *result.Split, error) {
	start, length := s.in.Span()
	split := &result.Split{Seconds: (length / 2).SecondsSince(0), Repeats: s.in.Repeats()}
	if length/2 == 0 {
		none := result.Answer{Note: "all packets arrive at one instant"}
		return []result.Answer{none, none}, split, nil
	}
	middle := start + length/2
	first, err := s.sizeBetween(ctx, start, middle)
	if err != nil {
		return nil, nil, err
	}
	second, err := s.sizeBetween(ctx, middle, traces.Never)
	if err != nil {
		return nil, nil, err
	}
	if err := compare(ctx, first, second, split); err != nil {
		return nil, nil, err
	}
	return []result.Answer{first.Answer, second.Answer}, split, nil
}

// sizeBetween finds the least value for the packets between two times, which meet an empty queue.
func (s *sizer) sizeBetween(ctx context.Context, from, until traces.Time) (half, error) {
	in, census, err := s.in.Between(ctx, from, until)
	if err != nil {
		return half{}, err
	}
	for _, g := range s.goals {
		if sentBy(&census, g.flow).Bytes == 0 {
			return half{Answer: result.Answer{Note: fmt.Sprintf("nothing arrives for %q", g.text)}}, nil
		}
	}
	part, err := newSizer(ctx, in, s.options, s.drop)
	if err != nil {
		return half{}, err
	}
	part.trials = s.trials
	part.effort = s.effort
	part.part = 0.5
	least, err := part.search(ctx, part.replayThrough(part.scheduler))
	s.trials = part.trials
	return half{Answer: least, sizer: part}, err
}

// compare notes in the split whether the halves differ, and how the smaller answer fares on the other half.
func compare(ctx context.Context, first, second half, split *result.Split) error {
	if first.sizer == nil || second.sizer == nil || first.Value == nil && second.Value == nil {
		return nil
	}
	if first.Value == nil || second.Value == nil {
		split.Differ = new(true)
		return nil
	}
	easier, harder := first, second
	if *first.Value > *second.Value {
		easier, harder = second, first
	}
	missed, err := harder.sizer.worstMiss(ctx, *easier.Value)
	if err != nil {
		return err
	}
	farApart := *harder.Value > *easier.Value*differentValues
	farOff := missed != nil && missed.AtMost > 0 && missed.Measured > differentMisses*missed.AtMost
	split.Differ = new(farApart || farOff)
	split.Missed = missed
	return nil
}

// worstMiss returns the target that a value misses by the largest factor, or nil if it meets them all.
func (s *sizer) worstMiss(ctx context.Context, value float64) (*result.Outcome, error) {
	in, err := s.inputAt(value, s.scheduler)
	if err != nil {
		return nil, err
	}
	counts := newTally(s.goals)
	err = simulate.Departures(ctx, in, s.nextTrial(), func(departures []traces.Departure) error {
		counts.add(departures)
		return nil
	})
	var worst *result.Outcome
	for i := range s.goals {
		o := counts.outcome(i)
		// The factors Measured/AtMost are compared crosswise, since a target may allow 0.
		if !o.Met && (worst == nil || o.Measured*worst.AtMost > worst.Measured*o.AtMost) {
			worst = &o
		}
	}
	return worst, err
}
