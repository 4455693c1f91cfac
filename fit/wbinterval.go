package fit

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/fairtail/fairtail/tail"
)

// Blocks is the number of stretches of time into which a run should be divided for [WBFit.Resample].
const Blocks = 24

const (
	minBlocks   = 5
	resamples   = 120
	nuStep      = 0.01 // between the values of ν that are tried on a resample
	bitsPerByte = 8
)

// WBIntervals are the 95% intervals of a Weibull bound's least-squares curve. Those of C and η include the effect
// of the error in ν.
type WBIntervals struct {
	C, Eta, Nu Estimate
	EtaBits    Estimate // η for a backlog in bits

	// peaksMayBePower means that the busy periods' peaks may follow a power law over the upper half of the levels.
	// The tail itself can hide a power law. Any tail is bent at its lower levels, and at its upper ones a finite
	// run lacks the time that the rare longest bursts would have added.
	peaksMayBePower bool
}

// Resample finds the intervals by a block bootstrap. Each block is the tail of one stretch of the run. Resample
// puts new runs together from blocks drawn at random, and fits each of them. The scatter of the points about the
// curve would not do instead, because neighbouring levels rest on the same few busy periods.
//
// It leaves the intervals nil if the fit is weak, the blocks are too few, or most resamples have no fit.
func (f *WBFit) Resample(blocks []tail.Block, rng *rand.Rand) {
	if f.Weak || f.Levels == 0 || len(blocks) < minBlocks {
		return
	}
	r := newResampler(blocks, f.lowestLevel)
	var c, eta, etaBits, nu []float64
	var powerLike float64 // the resamples whose peaks do not rule out a power law
	for range resamples {
		logCCDF, logExcursions := r.draw(rng)
		// The excursions above a level count the peaks above it, so they are the tail of the peaks.
		if peaks, ok := r.fit(logExcursions, len(logExcursions)/2); !ok || peaks.Nu <= MinNu {
			powerLike++
		}
		if curve, ok := r.fit(logCCDF, 0); ok {
			c = append(c, curve.C)
			eta = append(eta, curve.Eta)
			etaBits = append(etaBits, curve.Scaled(bitsPerByte).Eta)
			nu = append(nu, curve.Nu)
		}
	}
	if 2*len(nu) < resamples {
		return
	}
	// C and η move steeply with ν, and have no true values against which their intervals could be tried.
	rough := func(value float64, replicates []float64) Estimate {
		e := percentileEstimate(value, replicates)
		e.Rough = true
		return e
	}
	f.Intervals = &WBIntervals{
		C:               rough(f.Curve.C, c),
		Eta:             rough(f.Curve.Eta, eta),
		Nu:              percentileEstimate(f.Curve.Nu, nu),
		EtaBits:         rough(f.Curve.Scaled(bitsPerByte).Eta, etaBits),
		peaksMayBePower: powerLike > oneSide*resamples,
	}
}

// blockTally is a block in a form that can be added to others.
type blockTally struct {
	seconds                  float64
	secondsAbove, excursions []float64 // by level
}

// resampler draws resamples and fits them. It is quicker than [WB], because it takes ν from a grid and keeps the
// levels' powers from one fit to the next.
type resampler struct {
	blocks    []blockTally
	logLevels []float64
	powers    [][]float64 // level^ν, by step of ν and level; filled in as needed

	secondsAbove, excursions []float64 // of the current resample, by level
	centred                  []float64 // room for the values of one fit
}

func newResampler(blocks []tail.Block, lowestLevel float64) *resampler {
	// All blocks have the same levels, but each ends at its own largest backlog.
	longest := blocks[len(blocks)-1].Tail
	for _, b := range blocks {
		if len(b.Tail) > len(longest) {
			longest = b.Tail
		}
	}
	first := 0
	for first < len(longest) && (longest[first].Level == 0 || longest[first].Level < lowestLevel) {
		first++
	}
	levels := len(longest) - first
	r := &resampler{
		powers:       make([][]float64, int(math.Round((MaxNu-MinNu)/nuStep))+1),
		secondsAbove: make([]float64, levels),
		excursions:   make([]float64, levels),
	}
	for _, p := range longest[first:] {
		r.logLevels = append(r.logLevels, math.Log(p.Level))
	}
	for _, b := range blocks {
		tally := blockTally{
			seconds:      b.Seconds,
			secondsAbove: make([]float64, levels),
			excursions:   make([]float64, levels),
		}
		for k, p := range b.Tail[min(first, len(b.Tail)):] {
			tally.secondsAbove[k] = p.CCDF * b.Seconds
			tally.excursions[k] = float64(p.Excursions)
		}
		r.blocks = append(r.blocks, tally)
	}
	return r
}

// draw adds up as many blocks as there are, drawn with replacement. It returns the logarithms of their tail and of
// their excursions, at the levels that have enough evidence. The slices are valid until the next draw.
func (r *resampler) draw(rng *rand.Rand) (logCCDF, logExcursions []float64) {
	clear(r.secondsAbove)
	clear(r.excursions)
	var seconds float64
	for range r.blocks {
		b := &r.blocks[rng.IntN(len(r.blocks))]
		seconds += b.seconds
		floats.Add(r.secondsAbove, b.secondsAbove)
		floats.Add(r.excursions, b.excursions)
	}
	// The logarithms overwrite the sums.
	logCCDF, logExcursions = r.secondsAbove[:0], r.excursions[:0]
	for k, above := range r.secondsAbove {
		if r.excursions[k] < minExcursions || !(above > 0) {
			break
		}
		logCCDF = append(logCCDF, math.Log(above/seconds))
		logExcursions = append(logExcursions, math.Log(r.excursions[k]))
	}
	return logCCDF, logExcursions
}

// fit returns the least-squares curve through the logarithms of a tail, from the level at index first on.
// It returns false if those are too few, or do not fall.
func (r *resampler) fit(logTail []float64, first int) (curve tail.WB, ok bool) {
	if len(logTail)-first < minLevels {
		return tail.WB{}, false
	}
	r.centred = append(r.centred[:0], logTail[first:]...)
	y := r.centred
	mean := stat.Mean(logTail[first:], nil)
	floats.AddConst(-mean, y)
	n := float64(len(y))

	// The line with the least error is the one that explains the largest sum of squares, slope·Σxy.
	best, mostExplained := 0, -1.0
	try := func(step int) {
		if step < 0 || step >= len(r.powers) {
			return
		}
		x := r.powersAt(step)[first:len(logTail)]
		sumX := floats.Sum(x)
		sumXY := floats.Dot(x, y)
		slope := sumXY / (floats.Dot(x, x) - sumX*sumX/n)
		if explained := slope * sumXY; explained > mostExplained {
			best, mostExplained = step, explained
			curve = line{intercept: mean - slope*sumX/n, slope: slope}.bound(nuAt(step))
		}
	}
	// Six even steps cover the range of ν, and the search then closes in on the best of them.
	const coarse = 19
	for step := len(r.powers) - 1; step >= 0; step -= coarse {
		try(step)
	}
	for _, distance := range []int{10, 5, 3, 2, 1} {
		around := best
		try(around - distance)
		try(around + distance)
	}
	return curve, curve.Eta > 0
}

// nuAt returns the ν at a step of the grid.
func nuAt(step int) float64 { return min(MinNu+float64(step)*nuStep, MaxNu) }

// powersAt returns each level^ν, for the ν at a step of the grid.
func (r *resampler) powersAt(step int) []float64 {
	if r.powers[step] == nil {
		nu := nuAt(step)
		for _, logLevel := range r.logLevels {
			r.powers[step] = append(r.powers[step], math.Exp(nu*logLevel))
		}
	}
	return r.powers[step]
}
