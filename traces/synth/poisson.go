package synth

import (
	"math/rand/v2"

	"github.com/fairtail/fairtail/traces"
)

// Poisson sends packets of one size with independent, exponential gaps.
type Poisson struct {
	Rate   traces.Rate // mean, above 0
	Packet int32       // bytes, above 0
}

// Stream returns the packets before end, numbered as the given flow.
func (p Poisson) Stream(flow int32, end traces.Time, rng *rand.Rand) traces.Stream {
	if !positive(float64(p.Rate)) || p.Packet <= 0 {
		return invalid(p, "a rate and a packet size above 0")
	}
	return &poissonStream{
		clock:   clock{end: end},
		rng:     rng,
		flow:    flow,
		bytes:   p.Packet,
		meanGap: float64(p.Packet) / float64(p.Rate) * nanosecondsPerSecond,
	}
}

type poissonStream struct {
	clock       clock
	rng         *rand.Rand
	meanGap     float64 // nanoseconds
	flow, bytes int32
}

func (s *poissonStream) Read(batch []traces.Packet) (n int, err error) {
	for ; n < len(batch) && s.clock.advance(s.meanGap*s.rng.ExpFloat64()); n++ {
		batch[n] = traces.Packet{Time: s.clock.now, Flow: s.flow, Bytes: s.bytes}
	}
	return countOrEOF(n)
}
