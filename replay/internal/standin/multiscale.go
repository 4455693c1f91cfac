package standin

import (
	"maps"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/cascade"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
)

// The significant digits of a model's numbers. A queue feels a peak's excess over the link's rate, so peaks get more.
const (
	digits     = 3
	peakDigits = 4
	fpsDigits  = 6
)

// multiscale returns the model that has a target's measured peaks and spreads. It uses up the profile.
func (t *target) multiscale() scenario.Multiscale {
	p := t.profile
	t.profile = nil
	m := scenario.Multiscale{Rate: units.RoundedRate(t.rate), Block: t.duration}
	series := p.bytes
	if groups, ok := p.describeFrames(&m); ok {
		series = cascade.Resample(groups, 1<<bits.Len(uint(len(groups)-1)))
	} else {
		m.Sizes, m.Mix = sizeMix(p.sizes)
	}
	shape := cascade.ShapeOf(series)
	slices.Reverse(shape.Peaks)
	slices.Reverse(shape.Spreads)
	m.Peaks, m.Spreads = shape.Peaks, shape.Spreads
	return m
}

// describeFrames gives a model the frame rate, the group of pictures and the MTU, and returns the bytes of each group.
// It reports false, and changes nothing, unless the flow is a steady stream of frames.
func (p *profile) describeFrames(m *scenario.Multiscale) (groups []float64, ok bool) {
	fps, steady := p.frameRate()
	if !steady {
		return nil, false
	}
	groups, period := fit.RemovePeriod(p.frames)
	if floats.Sum(groups) == 0 {
		return nil, false
	}
	m.FPS = units.Rounded(fps, fpsDigits)
	m.MTU = traces.Size(slices.Max(slices.Collect(maps.Keys(p.sizes))))
	if period > 1 {
		m.Group = groupOfPictures(p.frames[:len(groups)*period], period)
	}
	return groups, true
}

// groupOfPictures returns the mean size at each place of some whole groups, in times the mean of all frames.
func groupOfPictures(frames []float64, period int) []float64 {
	sums := make([]float64, period)
	for group := range slices.Chunk(frames, period) {
		floats.Add(sums, group)
	}
	mean := stat.Mean(sums, nil)
	for i, sum := range sums {
		sums[i] = units.Rounded(sum/mean, digits)
	}
	return sums
}

// sizeMix returns a short list of packet sizes, and the part of the packets that has each.
//
// The largest size stays as it is, and so does every size that is common. The others
// are replaced by their mean within each half of an octave, which keeps the mean of all.
func sizeMix(counts map[int32]int64) (sizes []traces.Size, mix []float64) {
	const (
		fewSizes = 16 // Up to this many all stay.
		common   = 0.02
	)
	var total float64
	for _, count := range counts {
		total += float64(count)
	}
	seen := slices.Sorted(maps.Keys(counts))
	kept := make(map[traces.Size]int64)
	rare := make(map[int]traces.Count)
	for i, size := range seen {
		count := counts[size]
		if len(seen) <= fewSizes || i == len(seen)-1 || float64(count) >= common*total {
			kept[traces.Size(size)] = count
			continue
		}
		band := int(2 * math.Log2(float64(size)))
		rare[band] = traces.Count{Packets: rare[band].Packets + count, Bytes: rare[band].Bytes + count*int64(size)}
	}
	for _, band := range rare {
		kept[traces.Size(math.Round(float64(band.Bytes)/float64(band.Packets)))] += band.Packets
	}
	sizes = slices.Sorted(maps.Keys(kept))
	for _, size := range sizes {
		mix = append(mix, units.Rounded(float64(kept[size])/total, digits))
	}
	return sizes, mix
}

// gains make a multi-scale model more bursty than was measured if they are above 1, and less if they are below.
type gains struct{ peaks, spreads float64 }

// applyTo returns the model with each spread, and each peak's excess over the mean, multiplied by its gain.
// The numbers are rounded, and kept within what a scenario allows.
func (g gains) applyTo(measured scenario.Multiscale) *scenario.Multiscale {
	m := measured
	m.Peaks, m.Spreads = nil, nil
	before := 1.0
	for i := range measured.Peaks {
		peak := units.Rounded(1+g.peaks*(measured.Peaks[i]-1), peakDigits)
		before = min(max(peak, before), 2*before)
		m.Peaks = append(m.Peaks, before)
		m.Spreads = append(m.Spreads, min(units.Rounded(g.spreads*measured.Spreads[i], digits), 1))
	}
	return &m
}
