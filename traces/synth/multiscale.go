package synth

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/fairtail/fairtail/internal/cascade"
	"github.com/fairtail/fairtail/traces"
)

// MaxHalvings is the most times that a [Multiscale] model halves its block.
const MaxHalvings = 40

// Multiscale is traffic that is as bursty as a measured flow at every time scale up to the length of a block.
//
// Every block has the mean rate. Its bytes are divided at random between its halves, those between the quarters, and
// so on, as in Riedi, Crouse, Ribeiro and Baraniuk, "A multifractal wavelet model with application to network
// traffic". In addition, the busiest stretch of each length has a given rate, since that decides the longest queue.
// Blocks are independent, and the model's memory does not grow with their number.
type Multiscale struct {
	Rate  traces.Rate // mean, above 0
	Block traces.Time // above 0
	// Peaks are the rates of a block's busiest half, quarter and so on, in times the mean rate. None is below 1.
	Peaks []float64
	// Spreads say how unevenly each halving divides the other stretches. For halves of A and B bytes,
	// a spread is the standard deviation of (A − B)/(A + B), and so from 0 to 1. There is one for each peak.
	Spreads []float64
}

func (m Multiscale) check() error {
	badPeak := func(peak float64) bool { return !(peak >= 1) }
	badSpread := func(spread float64) bool { return !(spread >= 0 && spread <= 1) }
	switch {
	case !positive(float64(m.Rate)) || m.Block <= 0:
		return needs(m, "a rate and a block above 0")
	case len(m.Peaks) != len(m.Spreads) || len(m.Peaks) > MaxHalvings:
		return needs(m, "as many peaks as spreads, and at most MaxHalvings")
	case slices.ContainsFunc(m.Peaks, badPeak) || slices.ContainsFunc(m.Spreads, badSpread):
		return needs(m, "peaks of at least 1, and spreads from 0 to 1")
	}
	return nil
}

// Stream returns the packets before end, numbered as the given flow. Each packet's size is drawn from sizes,
// with chances in the proportions of mix. It is sent as soon as the model has produced that many bytes.
func (m Multiscale) Stream(sizes []int32, mix []float64, flow int32, end traces.Time, rng *rand.Rand) traces.Stream {
	if err := m.check(); err != nil {
		return failing(err)
	}
	if len(sizes) != len(mix) || !areProportions(mix) || slices.Min(sizes) <= 0 {
		return invalid(m, "packet sizes above 0, and a proportion for each")
	}
	upTo := floats.CumSum(make([]float64, len(mix)), mix)
	total := upTo[len(upTo)-1]
	nextSize := func() int32 {
		chance := rng.Float64() * total
		return sizes[sort.Search(len(upTo)-1, func(i int) bool { return upTo[i] > chance })]
	}
	var meanSize float64
	for i, size := range sizes {
		meanSize += float64(size) * mix[i] / total
	}
	first := nextSize()
	return &packetiser{
		source:   m.rates(meanSize/2, fork(rng)),
		clock:    clock{end: end},
		flow:     flow,
		bytes:    first,
		nextSize: nextSize,
		missing:  float64(first) * rng.Float64(),
	}
}

// Frames returns the frames before end, numbered as the given flow. Cut them with [traces.Segment].
//
// The bytes of each group of pictures are divided among its frames in the proportions of group. The first frame has a
// random place in its group and a random time in its interval, so that copies of the model are not in step.
func (m Multiscale) Frames(fps float64, group []float64, flow int32, end traces.Time, rng *rand.Rand) traces.Stream {
	if err := m.check(); err != nil {
		return failing(err)
	}
	if !positive(fps) || !areProportions(group) {
		return invalid(m, "a frame rate above 0, and the proportions of a group of pictures")
	}
	meanProportion := floats.Sum(group) / float64(len(group))
	meanGroupBytes := float64(m.Rate) * float64(len(group)) / fps
	rates := m.rates(meanGroupBytes/8, fork(rng))
	place := rng.IntN(len(group))
	rate := rates.meanOver(float64(len(group)-place) / fps)

	time := clock{end: end}
	gap := rng.Float64() / fps
	var owed float64 // the part of a byte that rounding has left
	return traces.StreamFunc(func(batch []traces.Packet) (n int, err error) {
		for ; n < len(batch) && time.advance(gap*nanosecondsPerSecond); n++ {
			if place == len(group) {
				place = 0
				rate = rates.meanOver(float64(len(group)) / fps)
			}
			owed += rate / fps * group[place] / meanProportion
			if owed > math.MaxInt32 {
				return 0, needs(m, "at most 2 GiB in a frame; raise the frame rate")
			}
			batch[n] = traces.Packet{Time: time.now, Flow: flow, Bytes: int32(owed)}
			owed -= float64(batch[n].Bytes)
			gap = 1 / fps
			place++
		}
		return countOrEOF(n)
	})
}

func areProportions(values []float64) bool {
	return len(values) > 0 && floats.Min(values) >= 0 && positive(floats.Sum(values))
}

// cascadeRates is a cascade as a rate over time.
type cascadeRates struct {
	cascade     *cascade.Peaked
	mean        traces.Rate
	stepSeconds float64

	rate traces.Rate // of the phase that meanOver has begun
	left float64     // seconds of that phase
}

// rates starts the cascade. Stretches of at most leastBytes are not divided, since no packet or frame would show it.
func (m Multiscale) rates(leastBytes float64, rng *rand.Rand) *cascadeRates {
	shape := cascade.Shape{Spreads: slices.Clone(m.Spreads), Peaks: slices.Clone(m.Peaks)}
	slices.Reverse(shape.Spreads)
	slices.Reverse(shape.Peaks)
	stepSeconds := math.Ldexp(m.Block.SecondsSince(0), -len(m.Peaks))
	least := leastBytes / (float64(m.Rate) * stepSeconds)
	return &cascadeRates{cascade: cascade.NewPeaked(shape, least, rng), mean: m.Rate, stepSeconds: stepSeconds}
}

// Next returns the next phase.
func (c *cascadeRates) Next() (rate traces.Rate, seconds float64) {
	value, steps := c.cascade.Next()
	return c.mean * traces.Rate(value), steps * c.stepSeconds
}

// meanOver moves on by some seconds, and returns the mean rate over them.
func (c *cascadeRates) meanOver(seconds float64) float64 {
	var bytes float64
	wanted := seconds
	for c.left < wanted {
		bytes += float64(c.rate) * c.left
		wanted -= c.left
		c.rate, c.left = c.Next()
	}
	c.left -= wanted
	return (bytes + float64(c.rate)*wanted) / seconds
}
