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

// pareto is the true tail in all experiments on power laws.
var pareto = tail.Pareto{Shape: 1.5, Min: 1}

const (
	noiseModel   = "fgn: {rate: 720kbit, deviation: 200kbit, hurst: %g, interval: 7.63ms}"
	poissonModel = "poisson: {rate: 720kbit, packet: 1000B}"
)

func experiments() (list []experiment) {
	for _, n := range []int{1 << 10, 1 << 15} {
		for _, h := range []float64{0.5, 0.7, 0.9} {
			list = append(list, hurst(n, h))
		}
	}
	return append(list,
		powerLaw("2000 Pareto values, known minimum", pareto.Draw, fit.ParetoOptions{Min: pareto.Min}, 0),
		powerLaw("2000 Pareto values", pareto.Draw, fit.ParetoOptions{}, 0),
		powerLaw("2000 values, a fifth in a Pareto tail", drawUniformOrPareto, fit.ParetoOptions{}, 200),
		powerLaw("2000 whole numbers, α = 2.5", drawWholeNumber, fit.ParetoOptions{Discrete: true}, 0),
		weibull(tail.Weibull{Shape: 0.1, Scale: 6000}, 10000),
		weibull(tail.Weibull{Shape: 0.7, Scale: 1}, 100),
		queue("Poisson packets, load 0.9, 180,000 of them", poissonModel, 1),
		queue("noise of H = 0.7, load 0.9, 2¹⁸ steps", fmt.Sprintf(noiseModel, 0.7), 0.6),
		queue("noise of H = 0.8, load 0.9, 2¹⁸ steps", fmt.Sprintf(noiseModel, 0.8), 0.4),
	)
}

// drawUniformOrPareto puts four fifths of the values below the tail, so that the fit has to find where it starts.
func drawUniformOrPareto(rng *rand.Rand) float64 {
	if rng.IntN(5) == 0 {
		return pareto.Draw(rng)
	}
	return rng.Float64()
}

// drawWholeNumber draws from the discrete power law of the same shape.
func drawWholeNumber(rng *rand.Rand) float64 {
	return float64(rand.NewZipf(rng, pareto.Shape+1, 1, 1<<50).Uint64() + 1)
}

func sample(n int, draw func(*rand.Rand) float64, rng *rand.Rand) *fit.Sample {
	values := make([]float64, n)
	for i := range values {
		values[i] = draw(rng)
	}
	return fit.NewSample(values)
}

// must ends the program on an error that only a faulty experiment can cause.
func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// hurst tries all estimators of H on n values of fractional Gaussian noise.
func hurst(n int, h float64) experiment {
	trial := func(rng *rand.Rand) []outcome {
		return hurstOutcomes(must(fit.Hurst(must(synth.Noise(n, h, rng)))), h)
	}
	return experiment{family: "noise", data: fmt.Sprintf("%d values of noise, H = %g", n, h), trial: trial}
}

func hurstOutcomes(found fit.HurstFit, h float64) (outcomes []outcome) {
	for _, e := range found.Estimates {
		if e.Err == nil {
			outcomes = append(outcomes, outcome{estimator: e.Name, Estimate: e.H, truth: h})
		}
	}
	return outcomes
}

// powerLaw tries the Pareto fit on 2000 values, and also its bootstrap if that is given any rounds.
func powerLaw(data string, draw func(*rand.Rand) float64, options fit.ParetoOptions, rounds int) experiment {
	trial := func(rng *rand.Rand) []outcome {
		s := sample(2000, draw, rng)
		found, err := fit.Pareto(s, options)
		if err != nil {
			return nil
		}
		outcomes := []outcome{{estimator: "Pareto shape", Estimate: found.Shape, truth: pareto.Shape}}
		if rounds == 0 {
			return outcomes
		}
		test := must(found.Bootstrap(context.Background(), s, rounds, rng.Uint64()))
		return append(outcomes,
			outcome{estimator: "Pareto shape, bootstrap", Estimate: test.Shape, truth: pareto.Shape},
			outcome{estimator: "Pareto minimum, bootstrap", Estimate: test.Min, truth: pareto.Min},
		)
	}
	return experiment{data: data, trial: trial}
}

// weibull tries the Weibull fit on n values. The scale errs by factors, so its logarithm is compared.
func weibull(law tail.Weibull, n int) experiment {
	trial := func(rng *rand.Rand) []outcome {
		found := must(fit.Weibull(sample(n, law.Draw, rng)))
		logRatio := fit.Estimate{
			Value: math.Log(found.Scale.Value / law.Scale),
			Low:   math.Log(found.Scale.Low / law.Scale),
			High:  math.Log(found.Scale.High / law.Scale),
		}
		return []outcome{
			{estimator: "Weibull shape", Estimate: found.Shape, truth: law.Shape},
			{estimator: "ln(scale/truth)", Estimate: logRatio, truth: 0},
		}
	}
	return experiment{data: fmt.Sprintf("%d Weibull values, shape %g", n, law.Shape), trial: trial}
}

// queue replays a model, and compares the fitted ν with its limit for large backlogs, which is all that theory gives.
func queue(data, model string, nu float64) experiment {
	trial := func(rng *rand.Rand) []outcome {
		text := fmt.Appendf(nil, "{seed: %d, duration: 2000s, flows: [{name: f, %s}]}", rng.Int32(), model)
		s := must(scenario.Parse(data, text))
		result := must(replay.Run(context.Background(), s, replay.Options{}))
		return nuOutcomes(result.Flows[0].Fits, nu)
	}
	return experiment{data: data, trial: trial}
}

func nuOutcomes(fits *replay.Fits, nu float64) []outcome {
	intervals := fits.Backlogs[0].Fit.Intervals
	if intervals == nil {
		return nil
	}
	return []outcome{{estimator: "WB ν", Estimate: intervals.Nu, truth: nu}}
}
