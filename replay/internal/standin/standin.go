// Package standin gives each flow of a fit the model that best stands in for it, and measures how well it does.
//
// [Add] takes three steps. It plays the input once more, for each flow's bytes over time and its 99% backlog at
// several loads. It then tries models on each flow, and keeps the one whose backlogs come nearest. Last it replays
// the scenario of all those models, with other random numbers than those by which it chose, and records the backlogs.
package standin

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/demand"
	"github.com/fairtail/fairtail/internal/progress"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/result"
)

// minPackets is the fewest packets that make a model.
const minPackets = 10

// Add gives a Model to each flow that has fits, and to the whole link. It comes after the on/off sources are fitted.
func Add(ctx context.Context, in *input.Input, r *result.Result) error {
	if reason := whyNone(r, &r.Link); reason != "" {
		for flow := range r.All() {
			refuse(flow, reason)
		}
		return nil
	}
	targets := targetsOf(in, r)
	if len(targets) == 0 {
		return nil
	}
	loads := checkedLoads(r)
	whole, err := observe(ctx, in, targets, loads)
	if err != nil {
		return err
	}
	budget := min(flowBudget, totalBudget/float64(len(targets)))
	err = progress.Each(ctx, progress.Modelling, targets, func(t *target) error {
		chosen, err := t.choose(ctx, loads, r.Scenario.Seed, budget)
		t.owner.Fits.Model = &result.Fitted[result.Model]{Fit: result.Model{Flow: chosen, Duration: t.duration}}
		return err
	})
	if err != nil {
		return err
	}
	return check(ctx, r, targets, loads, whole)
}

// whyNone returns why a flow can have no model, or "".
func whyNone(r *result.Result, flow *result.Flow) string {
	switch {
	case flow.Packets < minPackets:
		return fmt.Sprintf("it has %s, and %d are needed", units.Count(flow.Packets, "packet"), minPackets)
	case flow.Bytes == 0:
		return "the packets have no bytes"
	case r.Span == 0:
		return "all packets arrive at one instant"
	}
	return ""
}

func refuse(flow *result.Flow, reason string) {
	if flow.Fits != nil {
		flow.Fits.Model = &result.Fitted[result.Model]{Err: &fit.UnfitError{Reason: reason}}
	}
}

// targetsOf returns a target for each flow that gets a model of its own. The other flows are pooled in a last
// target, so that the models make the same load as the trace, and leave each flow the same part of the weights.
func targetsOf(in *input.Input, r *result.Result) []*target {
	_, length := in.Span()
	var targets []*target
	pool := &target{name: poolName(r), owner: &r.Link, duration: time.Duration(length)}
	for i := range r.Flows {
		flow := &r.Flows[i]
		if flow.Fits == nil {
			pool.include(i, flow)
			continue
		}
		if reason := whyNone(r, flow); reason != "" {
			refuse(flow, reason)
			pool.include(i, flow)
			continue
		}
		own := &target{name: flow.Name, owner: flow, duration: time.Duration(length)}
		own.include(i, flow)
		targets = append(targets, own)
	}
	if pool.count.Bytes > 0 && r.Link.Fits != nil {
		targets = append(targets, pool)
	}
	return targets
}

// poolName returns a name that no flow has.
func poolName(r *result.Result) string {
	name := "others"
	for slices.ContainsFunc(r.Flows, func(f result.Flow) bool { return f.Name == name }) {
		name += "_"
	}
	return name
}

// checkedLoads returns three usual loads and the stable ones at which backlogs were fitted, in rising order.
func checkedLoads(r *result.Result) []float64 {
	loads := []float64{0.5, 0.7, 0.9}
	fits := r.Link.Fits
	if fits == nil {
		fits = r.Flows[0].Fits
	}
	for _, backlog := range fits.Backlogs {
		same := func(load float64) bool { return math.Abs(load-backlog.Load) < 1e-6*load }
		if demand.Stable(backlog.Load) && !slices.ContainsFunc(loads, same) {
			loads = append(loads, backlog.Load)
		}
	}
	slices.Sort(loads)
	return loads
}
