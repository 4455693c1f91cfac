package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces/synth"
)

func experiments() (list []experiment) {
	for _, size := range []int{10, 15} {
		for _, h := range []float64{0.5, 0.7, 0.9} {
			list = append(list, hurst(size, h))
		}
	}
	pareto := tail.Pareto{Shape: 1.5, Min: 1}
	withBody := func(rng *rand.Rand) float64 {
		if rng.IntN(5) == 0 {
			return pareto.Draw(rng)
		}
		return rng.Float64()
	}
	return append(list,
		power("2000 Pareto values, known minimum", pareto.Draw, fit.ParetoOptions{Min: 1}, false),
		power("2000 Pareto values", pareto.Draw, fit.ParetoOptions{}, false),
		power("2000 values, a fifth in a Pareto tail", withBody, fit.ParetoOptions{}, true),
		power("2000 whole numbers, α = 2.5", func(rng *rand.Rand) float64 { return float64(rand.NewZipf(rng, 2.5, 1, 1<<50).Uint64() + 1) }, fit.ParetoOptions{Discrete: true}, false),
		weibull(tail.Weibull{Shape: 0.1, Scale: 6000}, 10000), weibull(tail.Weibull{Shape: 0.7, Scale: 1}, 100),
		queue("Poisson packets, load 0.9, 180,000 of them", "poisson: {rate: 720kbit, packet: 1000B}", 1),
		queue("noise of H = 0.7, load 0.9, 2¹⁸ steps", "fgn: {rate: 720kbit, deviation: 200kbit, hurst: 0.7, interval: 7.63ms}", 0.6),
		queue("noise of H = 0.8, load 0.9, 2¹⁸ steps", "fgn: {rate: 720kbit, deviation: 200kbit, hurst: 0.8, interval: 7.63ms}", 0.4),
	)
}

func hurst(size int, h float64) experiment {
	return experiment{fmt.Sprintf("%d values of noise, H = %g", 1<<size, h), func(rng *rand.Rand) (outcomes []outcome) {
		noise, _ := synth.Noise(1<<size, h, rng)
		found, _ := fit.Hurst(noise)
		for _, e := range found.Estimates {
			if e.Err == nil {
				outcomes = append(outcomes, outcome{e.Name, e.H, h})
			}
		}
		return outcomes
	}}
}

func sample(n int, draw func(*rand.Rand) float64, rng *rand.Rand) *fit.Sample {
	values := make([]float64, n)
	for i := range values {
		values[i] = draw(rng)
	}
	return fit.NewSample(values)
}

func power(data string, draw func(*rand.Rand) float64, options fit.ParetoOptions, bootstrap bool) experiment {
	return experiment{data, func(rng *rand.Rand) []outcome {
		s := sample(2000, draw, rng)
		found, err := fit.Pareto(s, options)
		if err != nil {
			return nil
		}
		outcomes := []outcome{{"Pareto shape", found.Shape, 1.5}}
		if bootstrap {
			test, _ := found.Bootstrap(context.Background(), s, 200, rng.Uint64())
			outcomes = append(outcomes, outcome{"Pareto shape, bootstrap", test.Shape, 1.5}, outcome{"Pareto minimum, bootstrap", test.Min, 1})
		}
		return outcomes
	}}
}

func weibull(law tail.Weibull, n int) experiment {
	return experiment{fmt.Sprintf("%d Weibull values, shape %g", n, law.Shape), func(rng *rand.Rand) []outcome {
		found, _ := fit.Weibull(sample(n, law.Draw, rng))
		scale := found.Scale
		scale.Value, scale.Low, scale.High = math.Log(scale.Value/law.Scale), math.Log(scale.Low/law.Scale), math.Log(scale.High/law.Scale)
		return []outcome{{"Weibull shape", found.Shape, law.Shape}, {"ln(scale/truth)", scale, 0}}
	}}
}

// queue compares ν with its limit for large backlogs, which is all that theory gives.
func queue(data, model string, nu float64) experiment {
	return experiment{data, func(rng *rand.Rand) []outcome {
		s, err := scenario.Parse(data, fmt.Appendf(nil, "{seed: %d, duration: 2000s, flows: [{name: f, %s}]}", rng.Int32(), model))
		if err != nil {
			log.Fatal(err)
		}
		result, err := replay.Run(context.Background(), s, replay.Options{})
		if err != nil {
			log.Fatal(err)
		}
		if intervals := result.Flows[0].Fits.Backlogs[0].Fit.Intervals; intervals != nil {
			return []outcome{{"WB ν", intervals.Nu, nu}}
		}
		return nil
	}}
}
