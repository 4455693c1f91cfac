package model

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
	"github.com/fairtail/fairtail/traces/synth"
)

func multiscaleGenerator(spec *scenario.Multiscale) Generator {
	m := synth.Multiscale{Rate: spec.Rate, Block: traces.Time(spec.Block), Peaks: spec.Peaks, Spreads: spec.Spreads}
	if spec.FPS > 0 {
		group := orEqual(spec.Group, 1)
		draw := func(flow int32, end traces.Time, random *rand.Rand) traces.Stream {
			return m.Frames(spec.FPS, group, flow, end, random)
		}
		return Generator{MeanRate: m.Rate, Draw: draw, Frames: true, Packet: int32(spec.MTU)}
	}
	sizes := make([]int32, len(spec.Sizes))
	for i, size := range spec.Sizes {
		sizes[i] = int32(size)
	}
	mix := orEqual(spec.Mix, len(sizes))
	draw := func(flow int32, end traces.Time, random *rand.Rand) traces.Stream {
		return m.Stream(sizes, mix, flow, end, random)
	}
	return Generator{MeanRate: m.Rate, Draw: draw, Packet: slices.Max(sizes)}
}

// orEqual returns the proportions, or n equal ones if there are none.
func orEqual(proportions []float64, n int) []float64 {
	if len(proportions) > 0 {
		return proportions
	}
	return slices.Repeat([]float64{1}, n)
}

// multiscaleNu returns ν = 2 − 2H for the H that a cascade's spreads imply, or false if they are too few.
//
// With spreads s, the rates of the halves in halving k differ by a variance in proportion to
//
//	s[k]² · (1 + s[0]²) ⋯ (1 + s[k−1]²).
//
// With long memory that variance goes as the halves' length to the power 2H − 2, so its logarithm to the base 2
// rises by ν in each halving.
func multiscaleNu(spreads []float64) (float64, bool) {
	// The first halvings were measured on few pairs of halves, and the last show packets more than memory.
	const first, last, fewest = 3, 10, 4
	var halvings, logVariances []float64
	meanSquare := 1.0
	for k, spread := range spreads {
		if k >= first && k <= last && spread > 0 {
			halvings = append(halvings, float64(k))
			logVariances = append(logVariances, math.Log2(spread*spread*meanSquare))
		}
		meanSquare *= 1 + spread*spread
	}
	if len(halvings) < fewest {
		return 0, false
	}
	_, slope := stat.LinearRegression(halvings, logVariances, nil, false)
	return min(max(slope, fit.MinNu), 1), true
}
