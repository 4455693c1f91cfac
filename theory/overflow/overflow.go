package overflow

import (
	"math"

	"github.com/fairtail/fairtail/theory"
)

const (
	// rateTolerance is how close, relatively, a rate must be to the link's to count as equal to it.
	rateTolerance = 1e-11
	// exponentTolerance is how close two exponents must be to count as equal.
	exponentTolerance = 1e-9
)

// Class is some sources of one kind.
type Class struct {
	theory.Source
	Count int
}

// jump returns r − ρ, which is what a source adds to the mean input when it is stuck active.
func jump(s theory.Source) float64 { return s.Peak - s.Mean() }

// totalPeak returns the rate of the input when all sources are active.
func totalPeak(classes []Class) (peak float64) {
	for _, c := range classes {
		peak += float64(c.Count) * c.Peak
	}
	return peak
}

// Asymptote describes the overflow of a large buffer.
type Asymptote struct {
	// LogOverflow is the logarithm of the fraction of the time that the backlog is within some margin K of the
	// buffer's size, where K is large but far below that size. LogLoss is the logarithm of the rate of loss.
	// Both are −Inf if the sources cannot overflow the buffer.
	LogOverflow, LogLoss float64
	// Exponent says how fast a larger buffer helps: overflow and loss both fall as B^−Exponent.
	Exponent float64
	// Cause is how many sources of each class are stuck in the most likely of the overflows with that exponent.
	Cause []int
	// Full means that in every overflow the stuck sources alone exceed the link. The buffer then stays exactly full,
	// so K may be 0.
	Full bool

	tied bool // with some set of stuck sources, the input's rate equals the link's
}

// Overflow returns the fraction of the time that the buffer is nearly full.
func (a Asymptote) Overflow() float64 { return math.Exp(a.LogOverflow) }

// Loss returns the rate of loss.
func (a Asymptote) Loss() float64 { return math.Exp(a.LogLoss) }

// Estimate returns the asymptote of Theorem 2 in "Capacity Regions for Network Multiplexers with Heavy-Tailed Fluid
// On-Off Sources". If mₖ of the nₖ sources of each class k are stuck, the input exceeds the link by
//
//	e(m) = Σ mₖ·(rₖ − ρₖ) + Σ nₖ·ρₖ − c.
//
// A minimal overflow set is an m with e(m) > 0 that needs every one of its stuck sources for that. Over those sets,
//
//	overflow ~ Σ Πₖ (nₖ choose mₖ)·(pₖ·P{τₖʳ > B/e(m)})^mₖ,
//
// and the rate of loss is the same sum with each term times e(m).
//
// The theorem does not apply if some e(m) is 0. Then low and high bracket the answer: they are the asymptotes of a
// link that is a little faster and one that is a little slower. Otherwise the two are the same.
func Estimate(classes []Class, rate, buffer float64) (low, high Asymptote, err error) {
	a, err := sumSets(classes, rate, buffer)
	neverQueues := totalPeak(classes) <= rate*(1+rateTolerance)
	if err != nil || !a.tied || neverQueues {
		return a, a, err
	}
	slower, faster := bracketRates(classes, rate)
	low, err = sumSets(classes, faster, buffer)
	if err == nil {
		high, err = sumSets(classes, slower, buffer)
	}
	if low.LogOverflow > high.LogOverflow { // the asymptote is not monotone in the rate
		low, high = high, low
	}
	return low, high, err
}

// bracketRates returns a rate on each side of the link's. They differ from it by a fraction of the least jump, or of
// the spare rate if that is less. The fraction is irrational, so that they are unlikely to tie with another set.
func bracketRates(classes []Class, rate float64) (slower, faster float64) {
	spare, leastJump := rate, math.Inf(1)
	for _, c := range classes {
		spare -= float64(c.Count) * c.Mean()
		if c.Count > 0 {
			leastJump = min(leastJump, jump(c.Source))
		}
	}
	step := min(leastJump, spare) / (2 * math.Pi)
	// This is the link's rate again, but for rounding. The last digits of stored results depend on that rounding.
	centre := spare
	for _, c := range classes {
		centre += float64(c.Count) * c.Mean()
	}
	return centre - step, centre + step
}
