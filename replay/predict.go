package replay

import (
	"context"

	"github.com/fairtail/fairtail/replay/internal/fitting"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/internal/predict"
	"github.com/fairtail/fairtail/replay/internal/simulate"
	"github.com/fairtail/fairtail/replay/internal/store"
	"github.com/fairtail/fairtail/replay/scenario"
)

// Predict gives every result of theory whose conditions hold, and the reasons for the others, without
// replaying the link. Models are taken as fluid. If the scenario has traces, each flow is measured
// by itself, for its Weibull bound.
func Predict(ctx context.Context, s *scenario.Scenario, options Options) (*Result, error) {
	return asJob(ctx, s, options, predictFlows)
}

func predictFlows(ctx context.Context, s *scenario.Scenario, options Options) (*Result, error) {
	out, err := store.Stage(store.Predict, options.destination())
	if err != nil {
		return nil, err
	}
	defer out.Discard()

	in, err := prepare(ctx, s, options, input.Needs{TheoryOnly: true})
	if err != nil {
		return nil, err
	}
	defer in.Close()

	r, played, err := measureForTheory(ctx, in, options)
	if err != nil {
		return nil, err
	}
	if err := predict.Theory(ctx, in, r, played); err != nil {
		return nil, err
	}
	return out.Commit(ctx, r)
}

// measureForTheory plays an input only if it has traces. Theory knows a model by its parameters.
func measureForTheory(ctx context.Context, in *input.Input, options Options) (*Result, predict.Played, error) {
	if !in.HasTraces() {
		r, err := unplayedResult(ctx, in)
		return r, predict.Played{}, err
	}
	pass, err := simulate.ForBounds(ctx, in, options.simulation())
	if err != nil {
		return nil, predict.Played{}, err
	}
	backlogs, err := fitting.Backlogs(ctx, pass)
	return pass.Result, predict.Played{Measurements: pass, Backlogs: backlogs}, err
}
