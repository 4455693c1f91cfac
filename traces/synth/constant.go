package synth

import (
	"math"
	"math/rand/v2"

	"github.com/fairtail/fairtail/traces"
)

// Constant sends packets of one size at even gaps, from a random phase.
type Constant struct {
	Rate   traces.Rate // above 0
	Packet int32       // bytes, above 0
}

// Stream returns the packets before end, numbered as the given flow.
func (c Constant) Stream(flow int32, end traces.Time, rng *rand.Rand) traces.Stream {
	sources, err := c.Fluid(rng)
	if err != nil {
		return failing(err)
	}
	return packetise(sources, c.Packet, flow, end, rng)
}

// Fluid returns the rate as one endless phase.
func (c Constant) Fluid(*rand.Rand) ([]traces.Phases, error) {
	if !positive(float64(c.Rate)) {
		return nil, needs(c, "a rate above 0")
	}
	return []traces.Phases{steady(c.Rate)}, nil
}

// steady is a source whose rate never changes.
type steady traces.Rate

func (s steady) Next() (traces.Rate, float64) { return traces.Rate(s), math.Inf(1) }
