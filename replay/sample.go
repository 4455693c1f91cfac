package replay

import (
	"math"
	"math/rand/v2"

	"github.com/fairtail/fairtail/traces"
)

// SampleLimit is the most sizes, and the most gaps, of one flow that [Run] fits laws to.
const SampleLimit = 10_000

// sampler collects a flow's sizes and gaps.
type sampler struct {
	sizes, gaps reservoir
	latest      traces.Time
}

func newSampler(limit int, rng *rand.Rand) *sampler {
	return &sampler{sizes: reservoir{limit: limit, rng: rng}, gaps: reservoir{limit: limit, rng: rng}}
}

func (s *sampler) add(p traces.Packet) {
	if s.sizes.seen > 0 && s.gaps.wants() {
		s.gaps.keep(p.Time.SecondsSince(s.latest))
	}
	if s.sizes.wants() {
		s.sizes.keep(float64(p.Bytes))
	}
	s.latest = p.Time
}

// reservoir keeps a uniform sample of a stream of unknown length. It draws how
// many values to pass over, so most cost only a comparison (Li,
// "Reservoir-sampling algorithms of time complexity O(n(1+log(N/n)))", algorithm L).
type reservoir struct {
	seen, skipTo int64
	values       []float64
	limit        int // 0 keeps all
	logWeight    float64
	rng          *rand.Rand
}

// wants counts a value, and reports whether it must be given to keep.
func (r *reservoir) wants() bool {
	r.seen++
	return r.seen > r.skipTo
}

func (r *reservoir) keep(value float64) {
	if r.limit > 0 && len(r.values) == r.limit {
		r.values[r.rng.IntN(r.limit)] = value
	} else {
		r.values = append(r.values, value)
	}
	if len(r.values) == r.limit {
		r.logWeight -= r.rng.ExpFloat64() / float64(r.limit)
		r.skipTo = r.seen + int64(min(-r.rng.ExpFloat64()/math.Log(-math.Expm1(r.logWeight)), 1e18))
	}
}
