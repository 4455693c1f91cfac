package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces/synth"
)

// heavyExperiments try the intervals of H and ν, which are made for Gaussian noise, on data with heavy tails.
// Noise and Poisson packets take the same way through the fit, to show that their intervals stay unmarked.
func heavyExperiments() (list []experiment) {
	for _, shape := range []float64{1.2, 1.5, 1.8} {
		for _, sources := range []int{3, 50} {
			for _, n := range []int{1 << 10, 1 << 15} {
				list = append(list, onOffSeries(n, sources, shape, 0.2), onOffSeries(n, sources, shape, 2))
			}
			list = append(list, onOffPackets(sources, shape))
		}
	}
	for _, h := range []float64{0.6, 0.8} {
		list = append(list, packets("noise as packets", fmt.Sprint("H = ", h), fmt.Sprintf(noiseModel, h), h))
	}
	list = append(list, packets("Poisson packets", "load 0.9", poissonModel, 0.5))
	for _, law := range []namedLaw{
		{"pareto: {shape: 1.2, min: 100B}", tail.Pareto{Shape: 1.2, Min: 100}.Draw},
		{"pareto: {shape: 1.8, min: 200B}", tail.Pareto{Shape: 1.8, Min: 200}.Draw},
		{"pareto: {shape: 2.5, min: 300B}", tail.Pareto{Shape: 2.5, Min: 300}.Draw},
		{"lognormal: {median: 300B, sigma: 1}", tail.Lognormal{Median: 300, Sigma: 1}.Draw},
		{"lognormal: {median: 100B, sigma: 2}", tail.Lognormal{Median: 100, Sigma: 2}.Draw},
	} {
		list = append(list, independentSeries(1<<10, law), independentSeries(1<<15, law), independentBursts(law))
	}
	return list
}

// namedLaw is a law of sizes, as a scenario writes it and as a function.
type namedLaw struct {
	text string
	draw func(*rand.Rand) float64
}

// hurstOfOnOff returns H = (3 − shape)/2, which sources with Pareto periods have at large scales. See Taqqu,
// Willinger and Sherman, "Proof of a fundamental result in self-similar traffic modeling".
func hurstOfOnOff(shape float64) float64 { return (3 - shape) / 2 }

// onOffSeries tries the estimators of H on what some sources send in n steps. Their active and idle periods follow
// one Pareto law, and the shortest is given in steps.
func onOffSeries(n, sources int, shape, shortest float64) experiment {
	law := tail.Pareto{Shape: shape, Min: shortest}
	model := synth.OnOff{Sources: sources, Peak: 1, Active: law, Idle: law}
	trial := func(rng *rand.Rand) []outcome {
		series := make([]float64, n)
		for _, source := range must(model.Fluid(rng)) {
			for now := 0.0; now < float64(n); {
				rate, length := source.Next()
				if rate > 0 {
					addActivePeriod(series, now, now+length)
				}
				now += length
			}
		}
		found, err := fit.Hurst(series)
		if err != nil { // a few sources may never change
			return nil
		}
		return hurstOutcomes(found, hurstOfOnOff(shape))
	}
	family := fmt.Sprintf("on/off series, periods from %g steps, %d values", shortest, n)
	data := fmt.Sprintf("%s: %d sources of shape %g", family, sources, shape)
	return experiment{family: family, data: data, trial: trial}
}

// addActivePeriod adds to each step the part of it that lies between two times.
func addActivePeriod(series []float64, start, end float64) {
	end = min(end, float64(len(series)))
	for step := math.Floor(start); step < end; step++ {
		series[int(step)] += min(end, step+1) - max(start, step)
	}
}

// onOffPackets fits about 100,000 packets of on/off sources.
func onOffPackets(sources int, shape float64) experiment {
	law := fmt.Sprintf("{pareto: {shape: %g, min: 100ms}}", shape)
	model := fmt.Sprintf("onoff: {sources: %d, peak: %dbit, active: %s, idle: %s}", sources, 800_000/sources, law, law)
	return packets("on/off packets", fmt.Sprintf("%d sources of shape %g", sources, shape), model, hurstOfOnOff(shape))
}

// independentSeries tries the estimators of H on n independent values, which have no memory at all.
func independentSeries(n int, law namedLaw) experiment {
	trial := func(rng *rand.Rand) []outcome {
		series := make([]float64, n)
		for i := range series {
			series[i] = law.draw(rng)
		}
		return hurstOutcomes(must(fit.Hurst(series)), 0.5)
	}
	const family = "independent series"
	return experiment{family: family, data: fmt.Sprintf("%s: %d values, %s", family, n, law.text), trial: trial}
}

// independentBursts fits about 50,000 bursts of independent sizes, which arrive at random times.
func independentBursts(law namedLaw) experiment {
	model := fmt.Sprintf("bursts: {size: {%s}, gap: {exponential: {mean: 40ms}}}", law.text)
	return packets("independent packets", law.text, model, 0.5)
}

// packets fits 2000 s of a model. The fit reads its ν as H = 1 − ν/2, so ν is held against 2 − 2H.
func packets(family, detail, model string, h float64) experiment {
	data := family + ": " + detail
	trial := func(rng *rand.Rand) []outcome {
		text := fmt.Appendf(nil, "{seed: %d, duration: 2000s, flows: [{name: f, %s}]}", rng.Int32(), model)
		s := must(scenario.Parse(data, text))
		fits := must(replay.Fit(context.Background(), s, replay.Options{})).Flows[0].Fits
		return append(hurstOutcomes(fits.Memory.Fit, h), nuOutcomes(fits, 2-2*h)...)
	}
	return experiment{family: family, data: data, trial: trial}
}
