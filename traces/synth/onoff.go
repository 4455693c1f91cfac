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

// ActiveFraction returns the part of the time that a source is active.
func (o OnOff) ActiveFraction() float64 {
	return o.Active.Mean() / (o.Active.Mean() + o.Idle.Mean())
}

// MeanRate returns the long-run rate of all the sources together.
func (o OnOff) MeanRate() traces.Rate {
	return o.Peak * traces.Rate(float64(o.Sources)*o.ActiveFraction())
}

// Stream returns the packets before end, numbered as the given flow.
func (o OnOff) Stream(flow int32, end traces.Time, rng *rand.Rand) traces.Stream {
	if o.Sources < 1 || !positive(float64(o.Peak)) || o.Packet <= 0 {
		return invalid(o, "sources, a peak rate and a packet size above 0")
	}
	if o.Active == nil || o.Idle == nil || !positive(o.Active.Mean()) || !positive(o.Idle.Mean()) {
		return invalid(o, "active and idle periods with finite means above 0")
	}
	sources := make([]traces.Stream, o.Sources)
	for i := range sources {
		sources[i] = newOnOffSource(&o, flow, end, rand.New(rand.NewPCG(rng.Uint64(), rng.Uint64())))
	}
	return traces.Merge(sources...)
}

// onOffSource counts in nanoseconds.
type onOffSource struct {
	model      *OnOff
	clock      clock
	rng        *rand.Rand
	flow       int32
	perPacket  float64 // active time that produces a packet
	toPacket   float64 // active time until the next one is complete
	activeLeft float64
}

func newOnOffSource(model *OnOff, flow int32, end traces.Time, rng *rand.Rand) *onOffSource {
	s := &onOffSource{model: model, clock: clock{end: end}, rng: rng, flow: flow}
	s.perPacket = float64(model.Packet) / float64(model.Peak) * 1e9
	s.toPacket = s.perPacket * rng.Float64()
	if rng.Float64() < model.ActiveFraction() {
		s.activeLeft = model.Active.DrawResidual(rng) * 1e9
	} else {
		s.clock.advance(model.Idle.DrawResidual(rng) * 1e9)
		s.activeLeft = model.Active.Draw(rng) * 1e9
	}
	return s
}

func (s *onOffSource) Read(batch []traces.Packet) (n int, err error) {
	for ; n < len(batch) && s.advanceToPacket(); n++ {
		batch[n] = traces.Packet{Time: s.clock.now, Flow: s.flow, Bytes: s.model.Packet}
	}
	return countOrEOF(n)
}

func (s *onOffSource) advanceToPacket() bool {
	for s.activeLeft < s.toPacket {
		s.toPacket -= s.activeLeft
		if !s.clock.advance(s.activeLeft + s.model.Idle.Draw(s.rng)*1e9) {
			return false
		}
		s.activeLeft = s.model.Active.Draw(s.rng) * 1e9
	}
	wait := s.toPacket
	s.activeLeft, s.toPacket = s.activeLeft-wait, s.perPacket
	return s.clock.advance(wait)
}
