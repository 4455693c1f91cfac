package synth

import (
	"math/rand/v2"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// Markov is a sum of independent sources whose rates follow a Markov chain. Each source starts in its stationary
// state, and sends a packet whenever it has produced a packet's worth of data.
type Markov struct {
	Sources int // at least 1
	Chain   *tail.Chain
	Packet  int32 // bytes, above 0
}

// MeanRate returns the long-run rate of all the sources together.
func (m Markov) MeanRate() traces.Rate { return traces.Rate(float64(m.Sources) * m.Chain.Mean()) }

// Stream returns the packets before end, numbered as the given flow.
func (m Markov) Stream(flow int32, end traces.Time, rng *rand.Rand) traces.Stream {
	sources, err := m.Fluid(rng)
	if err != nil {
		return failing(err)
	}
	return packetise(sources, m.Packet, flow, end, rng)
}

// Fluid returns the sources' rates. From the same generator, they are those behind the packets of [Markov.Stream].
func (m Markov) Fluid(rng *rand.Rand) ([]traces.Phases, error) {
	if m.Sources < 1 || m.Chain == nil {
		return nil, needs(m, "sources and a chain")
	}
	sources := make([]traces.Phases, m.Sources)
	for i := range sources {
		own := fork(rng)
		sources[i] = &markovSource{chain: m.Chain, rng: own, state: m.Chain.DrawState(own)}
	}
	return sources, nil
}

type markovSource struct {
	chain *tail.Chain
	rng   *rand.Rand
	state int
}

func (s *markovSource) Next() (rate traces.Rate, seconds float64) {
	rate = traces.Rate(s.chain.Rate(s.state))
	s.state, seconds = s.chain.Step(s.state, s.rng)
	return rate, seconds
}
