package simulate

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/fairtail/fairtail/internal/memory"
	"github.com/fairtail/fairtail/replay/internal/footprint"
	"github.com/fairtail/fairtail/traces"
)

// Sample is a uniform sample of a flow's packets or frames: the size of each, and the gap before it.
// Until it reaches its limit it holds them all, in their order.
type Sample struct {
	seen, limit uint64
	latest      traces.Time
	end         traces.Time // of the first pass of a loop; later ones repeat its values
	random      rand.PCG
	sizes, gaps []float64
}

// noGap stands for the gap before the first packet.
const noGap = -1

func newSample(limit uint64, seeds *rand.Rand) *Sample {
	return &Sample{limit: limit, end: math.MaxInt64, random: *rand.NewPCG(seeds.Uint64(), seeds.Uint64())}
}

// makeRoom allocates at once for so many packets, before the first is added.
func (s *Sample) makeRoom(ctx context.Context, packets int64) error {
	bytes := footprint.PerValue * float64(packets)
	for _, values := range []*[]float64{&s.sizes, &s.gaps} {
		if err := memory.Reserve(ctx, bytes, func() { *values = make([]float64, 0, packets) }); err != nil {
			return err
		}
	}
	return nil
}

// add does reservoir sampling: the n-th packet replaces a random one with the chance limit/n.
func (s *Sample) add(p traces.Packet) {
	if p.Time >= s.end {
		return
	}
	s.seen++
	switch {
	case s.seen > s.limit:
		place, _ := bits.Mul64(s.random.Uint64(), s.seen) // uniform below seen, without a division
		if place < s.limit {
			s.sizes[place] = float64(p.Bytes)
			s.gaps[place] = p.Time.SecondsSince(s.latest)
		}
	case s.seen == 1:
		s.sizes = append(s.sizes, float64(p.Bytes))
		s.gaps = append(s.gaps, noGap)
	default:
		if n := len(s.sizes); n == cap(s.sizes) { // append would grow them by only a quarter
			s.sizes = slices.Grow(s.sizes, n)
			s.gaps = slices.Grow(s.gaps, n)
		}
		s.sizes = append(s.sizes, float64(p.Bytes))
		s.gaps = append(s.gaps, p.Time.SecondsSince(s.latest))
	}
	s.latest = p.Time
}

// Len returns how many packets the sample holds. The sample may be nil.
func (s *Sample) Len() int {
	if s == nil {
		return 0
	}
	return len(s.sizes)
}

// Take hands over the values, with the number of packets that they were drawn from. The sample is then empty.
func (s *Sample) Take() (sizes, gaps []float64, seen int64) {
	sizes = s.sizes
	gaps = slices.DeleteFunc(s.gaps, func(gap float64) bool { return gap == noGap })
	s.sizes, s.gaps = nil, nil
	return sizes, gaps, int64(s.seen)
}
