package synth_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
	"github.com/fairtail/fairtail/traces/synth"
)

func TestNoiseHasTheCovarianceOfFGN(t *testing.T) {
	const n, trials = 12, 40_000
	for _, h := range []float64{0.3, 0.9} {
		rng := synth.Random(1, "noise")
		var products [n]float64
		for range trials {
			x, err := synth.Noise(n, h, rng)
			testenv.Must(t, err)
			for lag := range products {
				products[lag] += x[0] * x[lag] / trials
			}
		}
		for lag, got := range products {
			k := float64(lag)
			want := (math.Pow(k+1, 2*h) - 2*math.Pow(k, 2*h) + math.Pow(math.Abs(k-1), 2*h)) / 2
			testenv.Near(t, "covariance", got, want, 4*math.Sqrt(2.0/trials))
		}
	}
}

// A model that starts in its stationary state has its mean rate from the first moment on.
func TestEveryModelHasItsMeanRateFromTheStart(t *testing.T) {
	chain, err := tail.NewChain([]float64{0, 1000, 5000}, [][]float64{{0, 1, 0}, {0, 0, 2}, {4, 0, 0}})
	testenv.Must(t, err)
	testenv.Near(t, "the chain's mean", chain.Mean(), (500+1250)/1.75, 1e-9)
	onOff := func(active tail.Law) synth.OnOff {
		idle := tail.Weibull{Shape: 0.5, Scale: 1.5} // its mean is 3
		peak := traces.Rate(1000 * (active.Mean() + 3) / active.Mean())
		return synth.OnOff{Sources: 1, Peak: peak, Packet: 100, Active: active, Idle: idle}
	}
	for name, draw := range map[string]func(int32, traces.Time, *rand.Rand) traces.Stream{
		"constant":  synth.Constant{Rate: 1000, Packet: 700}.Stream,
		"Markov":    synth.Markov{Sources: 1, Chain: chain, Packet: 100}.Stream,
		"bursts":    synth.Bursts{Size: tail.Exponential{Scale: 2000}, Gap: tail.Pareto{Shape: 2, Min: 1}}.Frames,
		"noise":     synth.FGN{Rate: 1000, Deviation: 200, Hurst: 0.8, Interval: 1e8}.Frames,
		"lognormal": onOff(tail.Lognormal{Median: 1, Sigma: 1}).Stream,
		"mixture":   onOff(tail.ParetoMixture{Shape: 2, Average: 1}).Stream,
		"empirical": onOff(tail.NewEmpirical([]float64{0.1, 5})).Stream,
	} {
		const trials = 20_000
		rng := synth.Random(1, name)
		batch := make([]traces.Packet, 16)
		var mean, square float64
		for range trials {
			var bytes float64
			for s, n := draw(0, 5e8, rng), 1; n > 0; {
				n, _ = s.Read(batch)
				for _, p := range batch[:n] {
					bytes += float64(p.Bytes)
				}
			}
			mean += bytes / trials
			square += bytes * bytes / trials
		}
		testenv.Near(t, name, mean, 500, 4*math.Sqrt((square-mean*mean)/trials))
	}
}
