package main

import (
	"context"
	"slices"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/internal/parallel"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
	"github.com/fairtail/fairtail/traces/synth"
)

var seeds = []int64{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}

// simulate returns the overflow and the loss of a run with each seed. The runs have about so many periods in all.
func simulate(
	ctx context.Context, s *scenario.Scenario, margin, periods float64,
) (overflows, losses []float64, err error) {
	var periodsPerSecond float64
	for _, flow := range s.Flows {
		o := modelOf(flow)
		periodsPerSecond += 2 * float64(o.Sources) / (o.Active.Mean() + o.Idle.Mean())
	}
	seconds := periods / periodsPerSecond / float64(len(seeds))
	overflows, losses = make([]float64, len(seeds)), make([]float64, len(seeds))
	err = parallel.Each(ctx, seeds, func(seed int64) (err error) {
		i := slices.Index(seeds, seed)
		overflows[i], losses[i], err = run(s, margin, seconds, seed)
		return err
	})
	return overflows, losses, err
}

func modelOf(flow scenario.Flow) synth.OnOff {
	o := flow.OnOff
	return synth.OnOff{Sources: o.Sources, Peak: o.Peak, Active: o.Active.Law(), Idle: o.Idle.Law()}
}

// run lets the sources flow into the buffer as fluid.
func run(s *scenario.Scenario, margin, seconds float64, seed int64) (overflow, loss float64, err error) {
	var sources []traces.Phases
	for _, flow := range s.Flows {
		more, err := modelOf(flow).Fluid(synth.Random(seed, flow.Name))
		if err != nil {
			return 0, 0, err
		}
		sources = append(sources, more...)
	}
	buffer := fluid.Buffer{Size: float64(s.Link.Buffer), Margin: margin}
	q, err := fluid.NewReservoir(s.Link.Rate, buffer, 0, tail.LowestLevel)
	if err != nil {
		return 0, 0, err
	}
	end := traces.Time(seconds * 1e9)
	changes := traces.NewChanges([][]traces.Phases{sources}, 0, end)
	room := make([]traces.Change, 1024)
	for n := changes.Read(room); n > 0; n = changes.Read(room) {
		for _, change := range room[:n] {
			q.Pour(change.Time, change.Rate)
		}
	}
	m := q.Close(0, traces.Instant{Base: end})
	_, nearlyFull := q.FullSeconds()
	return nearlyFull / seconds, m.LostBytes / float64(m.Bytes), nil
}
