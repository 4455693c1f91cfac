package replay

import (
	"context"

	"github.com/fairtail/fairtail/replay/internal/capacity"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/internal/store"
	"github.com/fairtail/fairtail/replay/scenario"
)

// Capacity finds how many on/off sources of each class a link with a shared buffer can take: see [Region].
// The classes are the flows of on/off sources whose active periods follow a power law.
// It admits by the cautious figure, unless the scenario names another method.
func Capacity(ctx context.Context, s *scenario.Scenario, options Options) (*Result, error) {
	return asJob(ctx, s, options, findCapacity)
}

func findCapacity(ctx context.Context, s *scenario.Scenario, options Options) (*Result, error) {
	out, err := store.Stage(store.Capacity, options.destination())
	if err != nil {
		return nil, err
	}
	defer out.Discard()

	withTarget, err := capacity.Scenario(s)
	if err != nil {
		return nil, err
	}
	in, err := prepare(ctx, withTarget, options, input.Needs{TheoryOnly: true})
	if err != nil {
		return nil, err
	}
	defer in.Close()

	r, err := capacity.Find(ctx, in)
	if err != nil {
		return nil, err
	}
	if err := capacity.Verify(ctx, in, r); err != nil {
		return nil, err
	}
	return out.Commit(ctx, r)
}
