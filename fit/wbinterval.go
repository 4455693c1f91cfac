package fit

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/fairtail/fairtail/tail"
)

const (
	// Blocks is into how many stretches of time a queue's tail should be divided for [WBFit.Resample].
	Blocks    = 24
	minBlocks = 5
	resamples = 120
	nuStep    = 0.01
)

// WBIntervals are the 95% intervals of a Weibull bound's least-squares curve. Those of C and η include the error in ν.
type WBIntervals struct {
	C, Eta, Nu Estimate
	EtaBits    Estimate // η for a backlog in bits

	// farPower means that the busy periods' peaks may follow a power law over the upper half of the levels. The tail in
	// time can hide that: the lower levels bend any tail, and the upper ones lack the time of the bursts that never came.
	farPower bool
}

// Resample finds the intervals by fitting the tails of blocks drawn at random. Neighbouring levels
// of a tail rest on the same few busy periods, so the scatter about the curve says nothing of its error.
// Where the blocks are too few, or most draws have no fit, it leaves the intervals nil.
func (f *WBFit) Resample(blocks []tail.Block, rng *rand.Rand) {
	if f.Weak || f.Levels == 0 || len(blocks) < minBlocks {
		return
	}
	r := newResampler(blocks, f.from)
	var c, eta, etaBits, nu []float64
	var farPower float64
	for range resamples {
		logCCDF := r.draw(rng)
		if law, ok := r.fit(r.count[:len(logCCDF)], len(logCCDF)/2); !ok || law.Nu <= MinNu {
			farPower++
		}
		if law, ok := r.fit(logCCDF, 0); ok {
			c, eta, etaBits, nu = append(c, law.C), append(eta, law.Eta), append(etaBits, law.Scaled(8).Eta), append(nu, law.Nu)
		}
	}
	if 2*len(nu) < resamples {
		return
	}
	// C and η have no true values to be tried against, and move steeply with ν.
	rough := func(value float64, replicates []float64) Estimate {
		e := percentiles(value, replicates)
		e.Rough = true
		return e
	}
	f.Intervals = &WBIntervals{
		C: rough(f.Curve.C, c), Eta: rough(f.Curve.Eta, eta), Nu: percentiles(f.Curve.Nu, nu), EtaBits: rough(f.Curve.Scaled(8).Eta, etaBits),
		farPower: farPower > 0.025*resamples,
	}
}

// resampler repeats the least-squares fit quickly, with ν on a grid whose powers it keeps.
type resampler struct {
	seconds             []float64   // of each block
	above, excursions   [][]float64 // by block and level
	logLevels           []float64
	powers              [][]float64 // by step of ν and level, filled in as needed
	sum, count, centred []float64
}

func newResampler(blocks []tail.Block, from float64) *resampler {
	r := &resampler{powers: make([][]float64, int(math.Round((MaxNu-MinNu)/nuStep))+1)}
	longest := blocks[len(blocks)-1].Tail
	for _, b := range blocks {
		if len(b.Tail) > len(longest) {
			longest = b.Tail
		}
	}
	first := 0
	for first < len(longest) && (longest[first].Level == 0 || longest[first].Level < from) {
		first++
	}
	for _, p := range longest[first:] {
		r.logLevels = append(r.logLevels, math.Log(p.Level))
	}
	levels := len(r.logLevels)
	r.sum, r.count = make([]float64, levels), make([]float64, levels)
	for _, b := range blocks {
		above, excursions := make([]float64, levels), make([]float64, levels)
		for k, p := range b.Tail[min(first, len(b.Tail)):] {
			above[k], excursions[k] = p.CCDF*b.Seconds, float64(p.Excursions)
		}
		r.seconds, r.above, r.excursions = append(r.seconds, b.Seconds), append(r.above, above), append(r.excursions, excursions)
	}
	return r
}

// draw returns ln ccdf at the levels that a random choice of blocks has evidence for, and leaves ln excursions in count.
func (r *resampler) draw(rng *rand.Rand) []float64 {
	clear(r.sum)
	clear(r.count)
	var seconds float64
	for range r.seconds {
		b := rng.IntN(len(r.seconds))
		seconds += r.seconds[b]
		floats.Add(r.sum, r.above[b])
		floats.Add(r.count, r.excursions[b])
	}
	n := 0
	for ; n < len(r.sum) && r.count[n] >= minExcursions && r.sum[n] > 0; n++ {
		r.sum[n], r.count[n] = math.Log(r.sum[n]/seconds), math.Log(r.count[n])
	}
	return r.sum[:n]
}

// fit takes the levels from the given one on.
func (r *resampler) fit(all []float64, from int) (law tail.WB, ok bool) {
	if len(all)-from < minLevels {
		return law, false
	}
	n := float64(len(all) - from)
	mean := floats.Sum(all[from:]) / n
	r.centred = append(r.centred[:0], all[from:]...)
	logCCDF := r.centred
	floats.AddConst(-mean, logCCDF)
	best, explained := 0, -1.0
	try := func(step int) {
		if step < 0 || step >= len(r.powers) {
			return
		}
		nu := min(MinNu+float64(step)*nuStep, MaxNu)
		if r.powers[step] == nil {
			for _, x := range r.logLevels {
				r.powers[step] = append(r.powers[step], math.Exp(nu*x))
			}
		}
		x := r.powers[step][from:len(all)]
		sum, cross := floats.Sum(x), floats.Dot(x, logCCDF)
		if slope := cross / (floats.Dot(x, x) - sum*sum/n); slope*cross > explained {
			best, explained = step, slope*cross
			law = tail.WB{C: math.Exp(min(mean-slope*sum/n, maxLogC)), Eta: -slope, Nu: nu}
		}
	}
	for step := len(r.powers) - 1; step >= 0; step -= 19 {
		try(step)
	}
	for _, distance := range []int{10, 5, 3, 2, 1} {
		around := best
		try(around - distance)
		try(around + distance)
	}
	return law, law.Eta > 0
}

// Verdict says which kind of tail a backlog has.
type Verdict string

// The verdicts.
const (
	WeibullTail     Verdict = "Weibull: heavier than exponential, and lighter than a power law"
	ExponentialTail Verdict = "exponential or lighter"
	PowerTail       Verdict = "a power law, or heavier: no Weibull bound describes it"
	NotPower        Verdict = "Weibull or exponential: the data rule out only a power law"
	NotExponential  Verdict = "Weibull or a power law: the data rule out only an exponential tail"
	Undecided       Verdict = "undecided: too few busy periods to tell exponential, Weibull and power tails apart"
)

// Verdict goes by the interval of ν: 1 is an exponential tail, and its lower limit all but a power law.
func (f WBFit) Verdict() Verdict {
	if f.Intervals == nil {
		return Undecided
	}
	switch power, exponential := f.Intervals.Nu.Low <= MinNu || f.Intervals.farPower, f.Intervals.Nu.High >= MaxNu; {
	case power && exponential:
		return Undecided
	case f.TooHeavy() || f.PowerLawBetter:
		return PowerTail
	case f.TooLight():
		return ExponentialTail
	case power:
		return NotExponential
	case exponential:
		return NotPower
	}
	return WeibullTail
}
