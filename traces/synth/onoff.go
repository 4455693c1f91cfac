package synth

import (
	"math/rand/v2"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// OnOff is a sum of independent sources that are active and idle in turn. An
// active source produces data at its peak rate, and sends a packet each time
// that it has produced one; the remainder carries over to its next active
// period. Every source starts in its stationary state, so there is no warm-up.
type OnOff struct {
	Sources      int         // at least 1
	Peak         traces.Rate // of each source, above 0
	Packet       int32       // bytes, above 0
	Active, Idle tail.Law    // seconds, with finite means
}

// ActiveFraction returns the part of the time that a source is active: E[Active]/(E[Active] + E[Idle]).
func (o OnOff) ActiveFraction() float64 {
	return o.Active.Mean() / (o.Active.Mean() + o.Idle.Mean())
}

// MeanRate returns the long-run rate of all the sources together.
func (o OnOff) MeanRate() traces.Rate {
	return o.Peak * traces.Rate(float64(o.Sources)*o.ActiveFraction())
}

// Stream returns the packets before end, numbered as the given flow.
func (o OnOff) Stream(flow int32, end traces.Time, rng *rand.Rand) traces.Stream {
	sources, err := o.Fluid(rng)
	if err != nil {
		return failing(err)
	}
	return packetise(sources, o.Packet, flow, end, rng)
}

// Fluid returns the sources' rates. From the same generator, they are those behind the packets of [OnOff.Stream].
func (o OnOff) Fluid(rng *rand.Rand) ([]traces.Phases, error) {
	if o.Sources < 1 || !positive(float64(o.Peak)) || !hasMean(o.Active) || !hasMean(o.Idle) {
		return nil, needs(o, "sources, a peak rate, and active and idle periods with finite means, all above 0")
	}
	sources := make([]traces.Phases, o.Sources)
	for i := range sources {
		own := fork(rng)
		sources[i] = &onOffSource{model: &o, rng: own, active: own.Float64() < o.ActiveFraction()}
	}
	return sources, nil
}

type onOffSource struct {
	model  *OnOff
	rng    *rand.Rand
	active bool // in the next phase
	begun  bool // the first phase is over
}

func (s *onOffSource) Next() (rate traces.Rate, seconds float64) {
	law := s.model.Idle
	if s.active {
		law = s.model.Active
		rate = s.model.Peak
	}
	s.active = !s.active
	if s.begun {
		return rate, law.Draw(s.rng)
	}
	// Time 0 falls at a random moment of the first period, so only the rest of that period is left.
	s.begun = true
	return rate, law.DrawResidual(s.rng)
}
