package standin

import (
	"context"

	"github.com/fairtail/fairtail/internal/progress"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/internal/tracefile"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
)

// The models are replayed with as many seeds as a budget of packets or frames allows, within these limits.
const (
	checkBudget = 9e6
	fewestSeeds = 3
	mostSeeds   = 9
)

// check replays the scenario of the chosen models, and records their backlogs beside the trace's.
// Those of the whole link are given, since it is no target.
func check(ctx context.Context, r *result.Result, targets []*target, loads, whole []float64) error {
	var draws float64
	for _, t := range targets {
		draws += t.draws(t.owner.Fits.Model.Fit.Flow.Multiscale)
	}
	runs, err := replaySeeds(ctx, r.Models(), oddWithin(checkBudget/draws, fewestSeeds, mostSeeds), loads)
	if err != nil {
		return err
	}
	record := func(model *result.Model, trace []float64, of func(backlogs) []float64) {
		model.Seeds = len(runs)
		model.Checks = compare(loads, trace, runs, of)
	}
	for i, t := range targets {
		model := &t.owner.Fits.Model.Fit
		if t.owner == &r.Link {
			model.Pooled = len(t.flows)
			continue
		}
		record(model, t.backlogs, func(run backlogs) []float64 { return run.byFlow[i] })
	}
	link := r.Link.Fits
	if link == nil {
		return nil
	}
	if link.Model == nil {
		link.Model = &result.Fitted[result.Model]{Fit: result.Model{Duration: targets[0].duration}}
	}
	record(&link.Model.Fit, whole, func(run backlogs) []float64 { return run.whole })
	return nil
}

// replaySeeds plays a scenario as a replay would, with each seed from 1 on.
func replaySeeds(ctx context.Context, models *scenario.Scenario, seeds int, loads []float64) ([]backlogs, error) {
	scenarios := make([]*scenario.Scenario, seeds)
	for i := range scenarios {
		scenarios[i] = models.Clone()
		scenarios[i].Seed = int64(i + 1)
	}
	runs := make([]backlogs, seeds)
	err := progress.Each(ctx, progress.CheckingModels, scenarios, func(s *scenario.Scenario) error {
		in, err := input.Prepare(ctx, s, tracefile.Reader{}, input.Needs{})
		if err != nil {
			return err
		}
		defer in.Close()
		rates := make([]traces.Rate, len(in.Flows))
		for i := range rates {
			rates[i] = in.Flows[i].MeanRate
		}
		runs[s.Seed-1], err = measure(ctx, in.Packets(nil), rates, loads)
		return err
	})
	return runs, err
}

// compare sets the trace's backlog at each load beside those that a function picks out of the runs.
func compare(loads, trace []float64, runs []backlogs, of func(backlogs) []float64) []result.ModelCheck {
	picked := make([][]float64, len(runs))
	for i, run := range runs {
		picked[i] = of(run)
	}
	checks := make([]result.ModelCheck, len(loads))
	for i, load := range loads {
		values := atLoad(picked, i)
		checks[i] = result.ModelCheck{
			Load: load, Trace: trace[i], Model: median(values), Low: values[0], High: values[len(values)-1],
		}
	}
	return checks
}
