package sizing

import (
	"context"

	"github.com/fairtail/fairtail/internal/demand"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/replay/scenario"
)

// stableRate returns the least rate that meets the goals and is above the traffic's mean. It is nil unless
// the least rate is too little for that: a scheduler can serve one flow well while the others' queues grow.
func (s *sizer) stableRate(ctx context.Context, least result.Answer) (*result.Answer, error) {
	mean := float64(s.in.Link.MeanRate)
	if s.find != scenario.FindRate || least.Value == nil || s.in.Link.Load == 0 {
		return nil, nil
	}
	if !demand.Overloads(mean / *least.Value) {
		return nil, nil
	}
	space := s.space()
	space.lowest = stepBelow(8 * mean)
	for demand.Overloads(mean / space.convert(space.lowest.value())) {
		space.lowest++
	}
	space.guess = space.lowest
	stable, err := s.searchIn(ctx, space, s.replayThrough(s.scheduler))
	return &stable, err
}
