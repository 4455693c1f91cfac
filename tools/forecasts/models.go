package main

import (
	"context"
	"math/rand/v2"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/internal/forecast"
	"github.com/fairtail/fairtail/internal/parallel"
	"github.com/fairtail/fairtail/internal/scaling"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
	"github.com/fairtail/fairtail/traces/synth"
)

// model is traffic whose true tail can be known.
type model struct {
	name          string
	draw          func(flow int32, end traces.Time, random *rand.Rand) traces.Stream
	rate          traces.Rate // of the link
	duration      traces.Time // of a trace
	nu            float64     // 2 − 2H, for the true H
	probabilities []float64
	// truth has the backlog at each probability. If it is nil, one long run measures it.
	truth []float64
}

const (
	millisecond = traces.Time(1e6)
	second      = traces.Time(1e9)
	// longRun is how many times as long as a trace the run is that measures the truth.
	longRun = 1000
)

func models() []model {
	// No run is long enough for these tails. They are from importance sampling,
	// and good to about 1.5 times in probability.
	noise := func(name string, hurst float64, truth ...float64) model {
		fgn := synth.FGN{Rate: 686_700, Deviation: 190_750, Hurst: hurst, Interval: millisecond}
		return model{name, fgn.Frames, 763_000, 1 << 18 * millisecond, 2 - 2*hurst, []float64{1e-4, 1e-6}, truth}
	}
	usual := []float64{1e-2, 1e-4, 1e-6}
	poisson := synth.Poisson{Rate: 1e6, Packet: 1000}
	onOff := func(name string, sources int, shape, load float64) model {
		active := tail.Pareto{Shape: shape, Min: 0.1}
		m := synth.OnOff{
			Sources: sources, Peak: 100_000 / traces.Rate(sources), Packet: 125,
			Active: active, Idle: tail.Exponential{Scale: active.Mean()},
		}
		return model{name, m.Stream, m.MeanRate() / traces.Rate(load), 300 * second, shape - 1, usual[:2], nil}
	}
	bursts := func(name string, size tail.Law) model {
		m := synth.Bursts{Size: size, Gap: tail.Exponential{Scale: 0.01}}
		return model{name, m.Frames, 2 * m.MeanRate(), 1000 * second, 1, usual[:2], nil}
	}
	return []model{
		noise("noise of H = 0.7", 0.7, 23.4e3, 47.8e3),
		noise("noise of H = 0.8", 0.8, 0.638e6, 1.92e6),
		{"Poisson packets at load 0.5", poisson.Stream, 2e6, 100 * second, 1, usual, nil},
		{"Poisson packets at load 0.9", poisson.Stream, 1e6 / 0.9, 100 * second, 1, usual, nil},
		onOff("50 on/off sources of shape 1.8", 50, 1.8, 0.9),
		onOff("50 on/off sources of shape 1.4", 50, 1.4, 0.8),
		onOff("50 on/off sources of shape 1.2", 50, 1.2, 0.7),
		onOff("5 on/off sources of shape 1.8", 5, 1.8, 0.7),
		bursts("Weibull bursts of shape 0.4", tail.Weibull{Shape: 0.4, Scale: 3000}),
		bursts("Pareto bursts of shape 2.5", tail.Pareto{Shape: 2.5, Min: 1000}),
		bursts("Pareto bursts of shape 1.7", tail.Pareto{Shape: 1.7, Min: 1000}),
	}
}

// slope is what one trace's arrivals say of ν.
type slope struct {
	fit.Estimate
	applies bool
}

// try returns the outcomes by probability, and each trace's slope.
func (m model) try(trials int) ([][]outcome, []slope, error) {
	truth := m.truth
	if truth == nil {
		var err error
		truth, err = levels(m.draw(0, longRun*m.duration, synth.Random(0, m.name)), m.rate, m.probabilities)
		if err != nil {
			return nil, nil, err
		}
	}
	outcomes := make([][]outcome, len(truth))
	for i := range outcomes {
		outcomes[i] = make([]outcome, trials)
	}
	slopes := make([]slope, trials)
	err := parallel.Each(context.Background(), numbers(trials), func(trial int) error {
		random := synth.Random(int64(trial+1), m.name)
		trace, err := collect(m.draw(0, m.duration, random))
		if err != nil {
			return err
		}
		found, err := forecast.At(trace, m.rate, m.probabilities, random)
		for i, backlog := range found.Backlogs {
			outcomes[i][trial] = outcome{backlog, truth[i]}
		}
		slopes[trial] = slopeOf(trace, m.rate)
		return err
	})
	return outcomes, slopes, err
}

func slopeOf(trace forecast.Trace, rate traces.Rate) slope {
	line, err := trace.Octaves().Slope()
	if err != nil {
		return slope{}
	}
	_, err = line.Law(scaling.Queue{Mean: trace.Mean(), Rate: rate})
	return slope{Estimate: line.Nu(), applies: err == nil}
}

func numbers(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

func collect(stream traces.Stream) (forecast.Trace, error) {
	var packets []traces.Packet
	err := traces.Each(stream, func(batch []traces.Packet) error {
		packets = append(packets, batch...)
		return nil
	})
	return traceOf(packets), err
}

// traceOf watches packets from the first to the last, as fit does.
func traceOf(packets []traces.Packet) forecast.Trace {
	if len(packets) == 0 {
		return forecast.Trace{}
	}
	return forecast.Trace{Packets: packets, Start: packets[0].Time, End: packets[len(packets)-1].Time}
}

// levels returns the backlogs that a stream exceeds for some parts of the time.
func levels(stream traces.Stream, rate traces.Rate, probabilities []float64) ([]float64, error) {
	queue, err := fluid.NewQueue(rate)
	if err != nil {
		return nil, err
	}
	start := traces.NoTime
	err = traces.Each(stream, func(batch []traces.Packet) error {
		if start == traces.NoTime {
			start = batch[0].Time
		}
		for _, p := range batch {
			queue.Arrive(p)
		}
		return nil
	})
	backlog := queue.Close(start, queue.End()).Backlog
	var found []float64
	for _, p := range probabilities {
		level, _ := backlog.Quantile(1 - p)
		found = append(found, level)
	}
	return found, err
}
