package replay

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/fairtail/fairtail/traces"
)

// SampleLimit is the most sizes, and the most gaps, of one flow that [Run] fits laws to.
const SampleLimit = 4096

// sampler keeps a uniform sample of a flow's packets, by reservoir sampling: the size of each, and the gap before it.
type sampler struct {
	seen        uint64
	latest      traces.Time
	limit       uint64
	end         traces.Time // of the first pass of a loop
	random      rand.PCG
	sizes, gaps []float64
}

// noGap stands for the gap before the first packet.
const noGap = -1

func newSampler(d depth, seeds *rand.Rand) *sampler {
	s := &sampler{end: math.MaxInt64, limit: SampleLimit, random: *rand.NewPCG(seeds.Uint64(), seeds.Uint64())}
	if d == everyValue {
		s.limit = math.MaxUint64
	}
	return s
}

func (s *sampler) add(p traces.Packet) {
	if p.Time >= s.end {
		return
	}
	switch s.seen++; {
	case s.seen > s.limit:
		if place, _ := bits.Mul64(s.random.Uint64(), s.seen); place < s.limit {
			s.sizes[place], s.gaps[place] = float64(p.Bytes), p.Time.SecondsSince(s.latest)
		}
	case s.seen == 1:
		s.sizes, s.gaps = []float64{float64(p.Bytes)}, []float64{noGap}
	default:
		if n := len(s.sizes); n == cap(s.sizes) { // append would grow by only a quarter
			s.sizes, s.gaps = slices.Grow(s.sizes, n), slices.Grow(s.gaps, n)
		}
		s.sizes, s.gaps = append(s.sizes, float64(p.Bytes)), append(s.gaps, p.Time.SecondsSince(s.latest))
	}
	s.latest = p.Time
}

// take returns the sample, and how many packets it is of.
func (s *sampler) take() (sizes, gaps []float64, seen int64) {
	return s.sizes, slices.DeleteFunc(s.gaps, func(gap float64) bool { return gap == noGap }), int64(s.seen)
}
