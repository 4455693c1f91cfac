// Package overflow gives the loss and overflow of a large buffer that independent on/off sources with heavy-tailed
// active periods share. It follows Jelenković and Momčilović, "Capacity regions for network multiplexers with heavy-tailed
// fluid on-off sources" and "Finite buffer queue with generalized processor sharing and heavy-tailed input processes".
//
// Lighter traffic only takes its mean rate off the link's. Rates and sizes may be in any units that fit the periods.
package overflow

import (
	"math"
	"slices"

	"github.com/fairtail/fairtail/theory"
)

// Class is some sources of one kind.
type Class struct {
	theory.Source
	Count int
}

// Asymptote is what a large buffer comes to.
type Asymptote struct {
	// LogOverflow is the logarithm of the time that the backlog is within some K of the buffer's size, with K large
	// but far below it. LogLoss is that of the rate of loss. Both are −Inf if the sources cannot overflow it.
	LogOverflow, LogLoss float64
	// Exponent is the power of the buffer's size by which both fall.
	Exponent float64
	// Cause is how many sources of each class are stuck active in the most likely of the overflows with that exponent.
	Cause []int
	// Full means that in every overflow those sources alone exceed the link, so that K may be 0.
	Full bool

	tied bool // some sources' rate equals the link's
}

// Overflow returns the time that the buffer is nearly full.
func (a Asymptote) Overflow() float64 { return math.Exp(a.LogOverflow) }

// Loss returns the rate of loss.
func (a Asymptote) Loss() float64 { return math.Exp(a.LogLoss) }

// maxSets is how many choices of stuck sources are looked at, at most.
const maxSets = 5_000_000

// Estimate sums over the minimal overflow sets: Theorem 2 of the first paper. Where some set's rate equals the link's, it
// does not apply; low and high are then those of a link that is a little faster and a little slower. Otherwise they are the same.
func Estimate(classes []Class, rate, buffer float64) (low, high Asymptote, err error) {
	if low, err = sumSets(classes, rate, buffer); err != nil || !low.tied {
		return low, low, err
	}
	var peak float64
	for _, c := range classes {
		peak += float64(c.Count) * c.Peak
	}
	if peak <= rate*(1+1e-11) { // no queue at all
		return low, low, nil
	}
	step := rate
	for _, c := range classes {
		if rate -= float64(c.Count) * c.Mean(); c.Count > 0 {
			step = min(step, c.Peak-c.Mean())
		}
	}
	// Unlikely to land on another set.
	step = min(step, rate) / (2 * math.Pi)
	for _, c := range classes {
		rate += float64(c.Count) * c.Mean()
	}
	if low, err = sumSets(classes, rate+step, buffer); err == nil {
		high, err = sumSets(classes, rate-step, buffer)
	}
	if low.LogOverflow > high.LogOverflow {
		low, high = high, low
	}
	return low, high, err
}

// kind is a class with what is needed of it again and again.
type kind struct {
	Class
	jump, logActivity, exponent float64
	reach                       float64 // what the later classes can add to the rate
}

type search struct {
	kinds             []kind
	stuck             []int
	buffer, tolerance float64
	rate, logCause    float64
	sets              int
	Asymptote
}

func sumSets(classes []Class, rate, buffer float64) (Asymptote, error) {
	none := math.Inf(-1)
	s := search{kinds: make([]kind, len(classes)), stuck: make([]int, len(classes)), buffer: buffer, rate: rate, tolerance: 1e-11 * rate}
	s.Asymptote = Asymptote{LogOverflow: none, LogLoss: none, Exponent: math.Inf(1), Full: true}
	excess, reach := -rate, 0.0
	for k, c := range slices.Backward(classes) {
		shape, power := theory.PowerShape(c.Active)
		if !power {
			return Asymptote{}, theory.Unmet("the active periods follow no power law")
		}
		s.kinds[k] = kind{c, c.Peak - c.Mean(), math.Log(c.Activity()), shape - 1, reach}
		excess, reach = excess+float64(c.Count)*c.Mean(), reach+float64(c.Count)*s.kinds[k].jump
	}
	if excess >= -s.tolerance {
		return Asymptote{}, theory.Unmet("the load is not below 1")
	}
	if s.choose(0, excess, math.Inf(1)); s.sets > maxSets {
		return Asymptote{}, theory.Unmet("the sources can overflow the buffer in more than %d ways; group them into fewer classes", maxSets)
	}
	return s.Asymptote, nil
}

// choose tries each number of stuck sources from class k on, given the input's excess over the link so far and the least jump in it.
func (s *search) choose(k int, excess, leastJump float64) {
	if s.sets++; k == len(s.kinds) || s.sets > maxSets {
		return
	}
	c := &s.kinds[k]
	for m := int(max(min(math.Ceil((-excess-c.reach-s.tolerance)/c.jump), float64(c.Count+1)), 0)); m <= c.Count; m++ {
		with, least := excess+float64(m)*c.jump, leastJump
		if s.stuck[k] = m; m > 0 {
			least = min(least, c.jump)
		}
		if with < -s.tolerance {
			s.choose(k+1, with, least)
			continue
		}
		if s.tied = s.tied || with <= s.tolerance; with > s.tolerance && with < least {
			s.add(with)
		}
		break
	}
	s.stuck[k] = 0
}

func (s *search) add(excess float64) {
	var logTerm, exponent, peak float64
	for k, m := range s.stuck {
		if c, m := &s.kinds[k], float64(m); m > 0 {
			logTerm += logChoose(float64(c.Count), m) + m*(c.logActivity+math.Log(c.Active.Residual(s.buffer/excess)))
			exponent, peak = exponent+m*c.exponent, peak+m*c.Peak
		}
	}
	s.LogOverflow, s.LogLoss, s.Full = logAdd(s.LogOverflow, logTerm), logAdd(s.LogLoss, logTerm+math.Log(excess)), s.Full && peak > s.rate
	if exponent < s.Exponent-1e-9 || exponent <= s.Exponent+1e-9 && logTerm > s.logCause {
		s.Exponent, s.logCause, s.Cause = exponent, logTerm, append(s.Cause[:0], s.stuck...)
	}
}

func logChoose(n, m float64) float64 {
	a, _ := math.Lgamma(n + 1)
	b, _ := math.Lgamma(m + 1)
	c, _ := math.Lgamma(n - m + 1)
	return a - b - c
}

func logAdd(a, b float64) float64 {
	if a < b {
		a, b = b, a
	}
	if math.IsInf(b, -1) {
		return a
	}
	return a + math.Log1p(math.Exp(b-a))
}
