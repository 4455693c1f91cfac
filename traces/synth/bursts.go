package synth

import (
	"math"
	"math/rand/v2"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// Bursts sends bursts that each arrive at one instant, with independent sizes and gaps. The first gap is a residual
// one, so the model is stationary from the start.
type Bursts struct {
	Size tail.Law // bytes, with a finite mean
	Gap  tail.Law // seconds from one burst to the next, with a finite mean
}

// MeanRate returns the long-run rate.
func (b Bursts) MeanRate() traces.Rate { return traces.Rate(b.Size.Mean() / b.Gap.Mean()) }

const (
	largestPiece = 1 << 30 // the most bytes of a burst that one [traces.Packet] holds
	largestBurst = 1 << 53 // up to here a float64 counts single bytes
)

// Frames returns the bursts before end, numbered as the given flow. Cut them with [traces.Segment].
// A size is rounded up or down at random, so that its mean stays. A burst above 1 GiB comes in pieces.
func (b Bursts) Frames(flow int32, end traces.Time, rng *rand.Rand) traces.Stream {
	if !hasMean(b.Size) || !hasMean(b.Gap) {
		return invalid(b, "sizes and gaps with finite means above 0")
	}
	time := clock{end: end}
	gap := b.Gap.DrawResidual(rng)
	var left float64 // bytes of the current burst
	return traces.StreamFunc(func(batch []traces.Packet) (n int, err error) {
		for ; n < len(batch); n++ {
			if left == 0 {
				if !time.advance(gap * nanosecondsPerSecond) {
					break
				}
				left = min(math.Floor(b.Size.Draw(rng)+rng.Float64()), largestBurst)
				gap = b.Gap.Draw(rng)
			}
			batch[n] = traces.Packet{Time: time.now, Flow: flow, Bytes: int32(min(left, largestPiece))}
			left -= float64(batch[n].Bytes)
		}
		return countOrEOF(n)
	})
}
