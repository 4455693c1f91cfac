package fitting

import (
	"context"
	"fmt"
	"slices"

	"github.com/fairtail/fairtail/internal/forecast"
	"github.com/fairtail/fairtail/internal/memory"
	"github.com/fairtail/fairtail/internal/progress"
	"github.com/fairtail/fairtail/replay/internal/footprint"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/internal/simulate"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/traces"
	"github.com/fairtail/fairtail/traces/synth"
)

// defaultProbabilities are the parts of the time to forecast for, unless the scenario names others.
var defaultProbabilities = []float64{1e-2, 1e-4, 1e-6}

// Forecasts gives each fitted backlog its forecasts. It plays the input once more, and keeps the fitted flows' packets.
func Forecasts(ctx context.Context, in *input.Input, r *result.Result, options simulate.Options) error {
	byFlow, err := collect(ctx, in, r, options)
	if err != nil {
		return err
	}
	probabilities := in.Scenario.Fit.Probabilities
	if len(probabilities) == 0 {
		probabilities = defaultProbabilities
	}
	// The commonest comes first, and each only once.
	probabilities = slices.Compact(slices.Sorted(slices.Values(probabilities)))
	slices.Reverse(probabilities)

	type task struct {
		flow    *result.Flow
		backlog *result.BacklogFit
	}
	var tasks []task
	for flow := range r.All() {
		if flow.Fits == nil {
			continue
		}
		for i := range flow.Fits.Backlogs {
			tasks = append(tasks, task{flow, &flow.Fits.Backlogs[i]})
		}
	}
	return progress.Each(ctx, progress.Forecasting, tasks, func(t task) error {
		// The draws depend on the rate and not on its place, so a load gives the same alone as among several.
		random := synth.Random(in.Scenario.Seed, fmt.Sprintf("\x00forecast %g %s", t.backlog.Rate, t.flow.Name))
		found, err := forecast.At(*byFlow[t.flow], t.backlog.Rate, probabilities, random)
		addForecast(t.backlog, found)
		return err
	})
}

// collect returns the packets of each flow that has fits. Of a trace that loops it takes one pass, as more add nothing.
func collect(
	ctx context.Context, in *input.Input, r *result.Result, options simulate.Options,
) (map[*result.Flow]*forecast.Trace, error) {
	byFlow := make(map[*result.Flow]*forecast.Trace)
	watch := func(flow *result.Flow, number int) *forecast.Trace {
		if flow.Fits == nil {
			return nil
		}
		start, end := simulate.FirstPass(in, number)
		byFlow[flow] = &forecast.Trace{Start: start, End: end}
		return byFlow[flow]
	}
	byNumber := make([]*forecast.Trace, len(r.Flows))
	for i := range r.Flows {
		byNumber[i] = watch(&r.Flows[i], i)
	}
	total := watch(&r.Link, simulate.WholeLink)
	for flow := range r.All() {
		if trace := byFlow[flow]; trace != nil {
			if err := makeRoom(ctx, trace, int(flow.Packets)/int(max(flow.Passes, 1))); err != nil {
				return nil, err
			}
		}
	}
	options.Stage = progress.Gathering
	return byFlow, simulate.Arrivals(ctx, in, options, func(batch []traces.Packet) error {
		for _, p := range batch {
			for _, trace := range [...]*forecast.Trace{byNumber[p.Flow], total} {
				if trace == nil || p.Time > trace.End {
					continue
				}
				// A first pass can have more than its part of the packets, if flows loop at different lengths.
				if len(trace.Packets) == cap(trace.Packets) {
					if err := makeRoom(ctx, trace, len(trace.Packets)/4+1); err != nil {
						return err
					}
				}
				trace.Packets = append(trace.Packets, p)
			}
		}
		return nil
	})
}

// makeRoom allocates for so many more packets, if there is memory for that.
func makeRoom(ctx context.Context, trace *forecast.Trace, more int) error {
	bytes := footprint.PerKeptPacket * float64(len(trace.Packets)+more)
	return memory.Reserve(ctx, bytes, func() { trace.Packets = slices.Grow(trace.Packets, more) })
}

func addForecast(to *result.BacklogFit, found forecast.Forecast) {
	for _, b := range found.Backlogs {
		to.Forecasts = append(to.Forecasts,
			result.Forecast{Probability: b.Probability, Method: string(b.Method), Bytes: b.Bytes, Reason: b.Reason})
	}
	if c := found.Check; c != nil {
		to.Check = &result.ForecastCheck{
			Probability: c.Probability,
			Forecast:    c.Forecast,
			Measured:    c.Measured,
			Factor:      c.Factor(),
			Passed:      c.Passed(),
		}
	}
}
