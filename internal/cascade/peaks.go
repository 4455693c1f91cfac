package cascade

import (
	"math"
	"math/rand/v2"
)

// Shape is what a [Peaked] cascade keeps of a series. Each list has a number for every octave, the finest first.
//
// Spreads alone make a queue too short. Real traffic is skewed, and its longest queues come from one stretch that is
// far busier than its variance suggests. So a shape also says how busy the busiest stretch of each length is.
type Shape struct {
	Spreads []float64
	// Peaks[j] is the mean over the busiest stretch of 2^j steps, in times the mean of the whole series.
	Peaks []float64
}

// ShapeOf measures a series whose length is a power of two, and whose sum is above 0. It overwrites the series.
func ShapeOf(series []float64) Shape {
	// A longer series has so many pairs of halves that it is enough to take those that do not overlap.
	const longestForEveryPlace = 1 << 14
	var shape Shape
	for len(series) > longestForEveryPlace {
		shape.Peaks = append(shape.Peaks, peak(runningSums(series), 1))
		var spread float64
		series, spread = sumPairs(series)
		shape.Spreads = append(shape.Spreads, spread)
	}
	shape.Spreads = append(shape.Spreads, Spreads(series)...)
	before := runningSums(series)
	for steps := 1; steps < len(series); steps *= 2 {
		shape.Peaks = append(shape.Peaks, peak(before, steps))
	}
	return shape
}

// peak returns the highest mean over some steps in a row, in times the mean of all. It takes the running sums.
func peak(before []float64, steps int) float64 {
	var most float64
	for i, sum := range before[steps:] {
		if stretch := sum - before[i]; stretch > most {
			most = stretch
		}
	}
	n := len(before) - 1
	return max(most/float64(steps)/(before[n]/float64(n)), 1)
}

// sumPairs overwrites a series with the sums of its pairs. It returns those, and the spread within the pairs.
func sumPairs(series []float64) (halved []float64, spread float64) {
	var differences, sums float64
	halved = series[:len(series)/2]
	for i := range halved {
		a, b := series[2*i], series[2*i+1]
		differences += (a - b) * (a - b)
		sums += (a + b) * (a + b)
		halved[i] = a + b
	}
	return halved, math.Sqrt(differences / sums)
}

// Peaked is an endless cascade of mean 1 that reaches a shape's peaks once in every block.
//
// A block is its own busiest stretch. Whenever the busiest stretch is halved, one half, chosen at random, gets just
// enough to reach the next peak, and is then the busiest. All other stretches are divided as in a [Series], except
// that no half may rise above the peak of its length.
type Peaked struct {
	shape   Shape
	least   float64
	draws   *Series
	pending []stretch // the next one last
}

// stretch is 2^octaves steps that have yet to be divided.
type stretch struct {
	mean    float64
	octaves int
	busiest bool
}

func (s stretch) steps() float64 { return float64(int64(1) << s.octaves) }

// NewPeaked starts a cascade. It does not divide a stretch whose sum is at most least, so a silence costs no time.
func NewPeaked(shape Shape, least float64, random *rand.Rand) *Peaked {
	return &Peaked{shape: shape, least: least, draws: New(nil, random)}
}

// Next returns the next value, and for how many steps it holds.
func (p *Peaked) Next() (value, steps float64) {
	current := stretch{mean: 1, octaves: len(p.shape.Spreads), busiest: true}
	if last := len(p.pending) - 1; last >= 0 {
		current = p.pending[last]
		p.pending = p.pending[:last]
	}
	for current.octaves > 0 && current.mean*current.steps() > p.least {
		first, second := p.halve(current)
		p.pending = append(p.pending, second)
		current = first
	}
	return current.mean, current.steps()
}

func (p *Peaked) halve(whole stretch) (first, second stretch) {
	octave := whole.octaves - 1
	// The busier half has the mean (1 + m)·mean, so this is the multiplier m that takes it to the peak.
	m := min(max(p.shape.Peaks[octave]/whole.mean-1, 0), 1)
	if !whole.busiest {
		m = min(m, math.Abs(p.draws.multiplier(p.shape.Spreads[octave])))
	}
	busier := stretch{mean: whole.mean * (1 + m), octaves: octave, busiest: whole.busiest}
	quieter := stretch{mean: whole.mean * (1 - m), octaves: octave}
	if p.draws.random.Uint64()&1 == 0 {
		return busier, quieter
	}
	return quieter, busier
}
