package scaling

import (
	"math"
	"slices"

	"github.com/fairtail/fairtail/traces"
)

const (
	// probed is how many instants of arrival are looked at to choose the width of the bins.
	// A flow with fewer has too few octaves for a slope.
	probed = 256
	// arrivalsPerBin is how many arrivals share a bin on average, unless they are evenly spaced.
	// Finer bins would cost time, and show only that packets are not fluid.
	arrivalsPerBin = 8
)

// Recorder sums a flow's packets in bins of equal width, and those in pairs, and so on.
type Recorder struct {
	start, end traces.Time
	rate       traces.Rate
	first      []arrival // until the bins are chosen

	// Bin n begins at start + origin + n·width, in nanoseconds. The width is 0 until it is chosen.
	origin, width float64
	bin           int64
	binEnds       traces.Time
	bytes         float64 // in the current bin
	pairs         []pairSums
}

// arrival is all that came at one instant.
type arrival struct {
	time  traces.Time
	bytes float64
}

// NewRecorder returns a recorder for a flow that has the given mean rate. It ignores packets after the end.
func NewRecorder(start, end traces.Time, rate traces.Rate) *Recorder {
	return &Recorder{start: start, end: end, rate: rate, binEnds: math.MinInt64}
}

// Add takes the next packet.
func (r *Recorder) Add(p traces.Packet) {
	if p.Time < r.binEnds {
		r.bytes += float64(p.Bytes)
		return
	}
	r.addBeyondBin(arrival{p.Time, float64(p.Bytes)})
}

func (r *Recorder) addBeyondBin(a arrival) {
	if a.time > r.end {
		return
	}
	if r.width == 0 {
		r.probe(a)
		return
	}
	bin := r.binAt(a.time)
	if bin != r.bin {
		r.addSum(0, r.bin, r.bytes)
		r.bin, r.bytes = bin, 0
	}
	r.bytes += a.bytes
	r.binEnds = r.start + traces.Time(min(r.origin+float64(bin+1)*r.width, float64(r.end-r.start)))
}

func (r *Recorder) binAt(t traces.Time) int64 {
	return int64((float64(t-r.start) - r.origin) / r.width)
}

func (r *Recorder) probe(a arrival) {
	if last := len(r.first) - 1; last >= 0 && r.first[last].time == a.time {
		r.first[last].bytes += a.bytes
		return
	}
	r.first = append(r.first, a)
	if len(r.first) <= probed {
		return
	}
	r.chooseBins()
	for _, a := range r.first {
		r.addBeyondBin(a)
	}
	r.first = nil
}

// chooseBins gives evenly spaced arrivals, such as frames, a bin each. Bins of any other width would hold
// now one frame more and now one less, and that noise would hide the slope over many octaves.
func (r *Recorder) chooseBins() {
	if step, even := evenStep(r.first); even {
		r.width = step
		r.origin = math.Mod(float64(r.first[0].time-r.start), step) - step/2
		return
	}
	var bytes float64
	for _, a := range r.first {
		bytes += a.bytes
	}
	seconds := arrivalsPerBin * bytes / float64(len(r.first)) / float64(r.rate)
	r.width = max(seconds*1e9, 1)
	if math.IsNaN(r.width) || math.IsInf(r.width, 0) { // the flow has no bytes, or no rate
		r.width = float64(r.first[probed].time - r.first[0].time)
	}
}

// evenStep returns the nanoseconds between the ticks of a clock, if all arrivals are on its ticks.
// Some ticks may have none.
func evenStep(arrivals []arrival) (step float64, even bool) {
	gaps := make([]float64, len(arrivals)-1)
	for i := range gaps {
		gaps[i] = float64(arrivals[i+1].time - arrivals[i].time)
	}
	usual := slices.Sorted(slices.Values(gaps))[len(gaps)/2]
	const jitter = 0.001 // of a step; times in files are rounded
	var ticks, span float64
	for _, gap := range gaps {
		steps := math.Round(gap / usual)
		if steps == 0 || math.Abs(gap/usual-steps) > jitter*steps {
			return 0, false
		}
		ticks += steps
		span += gap
	}
	return span / ticks, true
}

// pairSums has the powers of one octave's pairs of neighbouring sums, and the pair that is still being filled.
// An empty pair adds nothing to them, so a long silence costs no time.
type pairSums struct {
	pair   int64
	halves [2]float64

	squares, fourths float64    // of the differences
	moments          [3]float64 // the halves, their squares and their cubes
}

// addSum takes the bytes in one place of an octave, where a place is 2^octave bins long.
func (r *Recorder) addSum(octave int, place int64, bytes float64) {
	if bytes == 0 {
		return
	}
	if octave == len(r.pairs) {
		r.pairs = append(r.pairs, pairSums{})
	}
	if place/2 != r.pairs[octave].pair {
		r.endPair(octave)
		r.pairs[octave].pair = place / 2
	}
	r.pairs[octave].halves[place%2] = bytes
}

func (r *Recorder) endPair(octave int) {
	s := &r.pairs[octave]
	a, b := s.halves[0], s.halves[1]
	square := (a - b) * (a - b)
	s.squares += square
	s.fourths += square * square
	s.moments[0] += a + b
	s.moments[1] += a*a + b*b
	s.moments[2] += a*a*a + b*b*b
	s.halves = [2]float64{}
	r.addSum(octave+1, s.pair, a+b)
}

// Octave is how the bytes vary at one time scale. It rests on pairs of sums over neighbouring times.
type Octave struct {
	Seconds float64 // of one sum
	Pairs   float64
	// Energy is the mean square of a pair's difference.
	Energy float64
	// Skewness is that of the sums, and Kurtosis the excess kurtosis of the differences.
	// Gaussian traffic has 0 for both.
	Skewness, Kurtosis float64
}

// Octaves are a flow's time scales, the finest first. Each is twice as long as the one before.
type Octaves []Octave

// minPairs is the fewest pairs on which an octave rests.
const minPairs = 4

// Close returns the octaves.
func (r *Recorder) Close() Octaves {
	if r.width == 0 {
		return nil
	}
	r.addSum(0, r.bin, r.bytes)
	// A bin of a clock's tick is whole once the tick has passed, which is at its middle.
	bins := int64((float64(r.end-r.start)-r.origin)/r.width + 0.51)
	var octaves Octaves
	for octave := 0; ; octave++ { // Ending a pair may add an octave.
		pairs := bins >> (octave + 1)
		if octave == len(r.pairs) || pairs < minPairs {
			break
		}
		if r.pairs[octave].pair < pairs {
			r.endPair(octave)
		}
		octaves = append(octaves, r.pairs[octave].octave(math.Ldexp(r.width/1e9, octave), float64(pairs)))
	}
	return octaves
}

func (s *pairSums) octave(seconds, pairs float64) Octave {
	o := Octave{Seconds: seconds, Pairs: pairs, Energy: s.squares / pairs}
	if o.Energy == 0 {
		return o
	}
	o.Kurtosis = s.fourths/pairs/(o.Energy*o.Energy) - 3
	mean, square, cube := s.moments[0]/(2*pairs), s.moments[1]/(2*pairs), s.moments[2]/(2*pairs)
	if variance := square - mean*mean; variance > 0 {
		o.Skewness = (cube - 3*mean*square + 2*mean*mean*mean) / math.Pow(variance, 1.5)
	}
	return o
}
