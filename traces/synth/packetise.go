package synth

import (
	"errors"
	"math/rand/v2"

	"github.com/fairtail/fairtail/traces"
)

// packetise makes each fluid source send a packet whenever it has produced one, starting with a random part of one.
func packetise(sources []traces.Phases, err error, packet, flow int32, end traces.Time, rng *rand.Rand) traces.Stream {
	if err != nil {
		return failing(err)
	}
	if packet <= 0 {
		return failing(errors.New("the model needs a packet size above 0"))
	}
	streams := make([]traces.Stream, len(sources))
	for i, source := range sources {
		streams[i] = &packetiser{source: source, clock: clock{end: end}, flow: flow, bytes: packet, missing: float64(packet) * rng.Float64()}
	}
	return traces.Merge(streams...)
}

// packetiser counts in nanoseconds.
type packetiser struct {
	source      traces.Phases
	clock       clock
	flow, bytes int32
	missing     float64 // bytes until the next packet is complete
	rate, left  float64 // of the current phase
}

func (s *packetiser) Read(batch []traces.Packet) (n int, err error) {
	for ; n < len(batch) && s.advanceToPacket(); n++ {
		batch[n] = traces.Packet{Time: s.clock.now, Flow: s.flow, Bytes: s.bytes}
	}
	return countOrEOF(n)
}

func (s *packetiser) advanceToPacket() bool {
	for s.rate == 0 || s.rate*s.left < s.missing {
		if !s.clock.advance(s.left) {
			return false
		}
		s.missing -= s.rate * s.left
		rate, seconds := s.source.Next()
		s.rate, s.left = float64(rate)/1e9, seconds*1e9
	}
	wait := s.missing / s.rate
	s.left, s.missing = max(s.left-wait, 0), float64(s.bytes)
	return s.clock.advance(wait)
}
