package synth

import (
	"errors"
	"math/rand/v2"

	"github.com/fairtail/fairtail/traces"
)

// packetise makes each fluid source send a packet whenever it has produced a packet's worth of data. Each starts with
// a random part of a packet, so that the rate is right from the start and the sources are not in step.
func packetise(sources []traces.Phases, packet, flow int32, end traces.Time, rng *rand.Rand) traces.Stream {
	if packet <= 0 {
		return failing(errors.New("the model needs a packet size above 0"))
	}
	streams := make([]traces.Stream, len(sources))
	for i, source := range sources {
		streams[i] = &packetiser{
			source:  source,
			clock:   clock{end: end},
			flow:    flow,
			bytes:   packet,
			missing: float64(packet) * rng.Float64(),
		}
	}
	return traces.Merge(streams...)
}

// packetiser is the stream of one source's packets.
type packetiser struct {
	source      traces.Phases
	clock       clock
	flow, bytes int32
	nextSize    func() int32 // nil if all packets have one size
	missing     float64      // bytes until the next packet is complete
	rate        float64      // of the current phase, in bytes per nanosecond
	left        float64      // nanoseconds of the current phase
}

func (s *packetiser) Read(batch []traces.Packet) (n int, err error) {
	for ; n < len(batch) && s.advanceToPacket(); n++ {
		batch[n] = traces.Packet{Time: s.clock.now, Flow: s.flow, Bytes: s.bytes}
		if s.nextSize != nil {
			s.bytes = s.nextSize()
		}
		s.missing = float64(s.bytes)
	}
	return countOrEOF(n)
}

// advanceToPacket moves the clock to when the next packet is complete, and reports whether that is before the end.
func (s *packetiser) advanceToPacket() bool {
	for s.rate == 0 || s.rate*s.left < s.missing {
		if !s.clock.advance(s.left) {
			return false
		}
		s.missing -= s.rate * s.left
		rate, seconds := s.source.Next()
		s.rate = float64(rate) / nanosecondsPerSecond
		s.left = seconds * nanosecondsPerSecond
	}
	wait := s.missing / s.rate
	s.left = max(s.left-wait, 0)
	return s.clock.advance(wait)
}
