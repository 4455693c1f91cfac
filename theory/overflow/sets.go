package overflow

import (
	"math"
	"slices"

	"github.com/fairtail/fairtail/theory"
)

// maxSets is the most choices of stuck sources that a search looks at.
const maxSets = 5_000_000

// setSearch goes through the minimal overflow sets, and adds up their terms. See [Estimate] for the formula.
type setSearch struct {
	classes      []searchClass
	rate, buffer float64
	tolerance    float64 // an excess no further than this from 0 is a tie

	stuck    []int // the current choice: how many sources of each class are stuck
	visited  int   // the number of choices so far
	sum      Asymptote
	logCause float64 // the logarithm of the term of sum.Cause
}

// searchClass is a class with the values that the search needs at every step.
type searchClass struct {
	Class
	jump        float64 // r − ρ
	logActivity float64 // ln p
	exponent    float64 // shape − 1, the power with which P{τʳ > t} falls
	laterJumps  float64 // what all sources of the later classes can add to the rate
}

// sumSets returns the asymptote at one rate of the link. It leaves out the sets that tie with that rate.
func sumSets(classes []Class, rate, buffer float64) (Asymptote, error) {
	s := setSearch{
		classes:   make([]searchClass, len(classes)),
		rate:      rate,
		buffer:    buffer,
		tolerance: rateTolerance * rate,
		stuck:     make([]int, len(classes)),
		sum:       Asymptote{LogOverflow: math.Inf(-1), LogLoss: math.Inf(-1), Exponent: math.Inf(1), Full: true},
	}
	excess := -rate // of the mean input over the link
	var laterJumps float64
	for k, c := range slices.Backward(classes) {
		shape, power := theory.PowerShape(c.Active)
		if !power {
			return Asymptote{}, theory.Unmet("the active periods follow no power law")
		}
		s.classes[k] = searchClass{
			Class:       c,
			jump:        jump(c.Source),
			logActivity: math.Log(c.Activity()),
			exponent:    shape - 1,
			laterJumps:  laterJumps,
		}
		excess += float64(c.Count) * c.Mean()
		laterJumps += float64(c.Count) * s.classes[k].jump
	}
	if excess >= -s.tolerance {
		return Asymptote{}, theory.Unmet("the load is not below 1")
	}
	s.choose(0, excess, math.Inf(1))
	if s.visited > maxSets {
		return Asymptote{}, theory.Unmet(
			"the sources can overflow the buffer in more than %d ways; group them into fewer classes", maxSets)
	}
	return s.sum, nil
}

// choose tries each number of stuck sources for class k, and for the classes after it. With the sources that are
// stuck so far, the input exceeds the link by excessSoFar, which is negative, and leastSoFar is their least jump.
func (s *setSearch) choose(k int, excessSoFar, leastSoFar float64) {
	s.visited++
	if k == len(s.classes) || s.visited > maxSets {
		return
	}
	c := &s.classes[k]
	// With fewer than this, not even all sources of the later classes would reach the link's rate.
	fewest := math.Ceil((-excessSoFar - c.laterJumps - s.tolerance) / c.jump)
	for m := int(max(min(fewest, float64(c.Count+1)), 0)); m <= c.Count; m++ {
		s.stuck[k] = m
		excess := excessSoFar + float64(m)*c.jump
		leastJump := leastSoFar
		if m > 0 {
			leastJump = min(leastJump, c.jump)
		}
		if excess < -s.tolerance {
			s.choose(k+1, excess, leastJump)
			continue
		}
		if excess <= s.tolerance {
			s.sum.tied = true
		} else if excess < leastJump { // no source can be spared, so the set is minimal
			s.add(excess)
		}
		break // a set with more sources would not be minimal
	}
	s.stuck[k] = 0
}

// add adds the term of the current set, whose input exceeds the link by excess.
func (s *setSearch) add(excess float64) {
	var logTerm, exponent, peak float64
	for k, stuck := range s.stuck {
		if stuck == 0 {
			continue
		}
		c, m := &s.classes[k], float64(stuck)
		logStuck := c.logActivity + math.Log(c.Active.Residual(s.buffer/excess))
		logTerm += logChoose(float64(c.Count), m) + m*logStuck
		exponent += m * c.exponent
		peak += m * c.Peak
	}
	sum := &s.sum
	sum.LogOverflow = logAdd(sum.LogOverflow, logTerm)
	sum.LogLoss = logAdd(sum.LogLoss, logTerm+math.Log(excess))
	sum.Full = sum.Full && peak > s.rate

	// The cause is the set whose term falls most slowly with the buffer's size, and among those the likeliest.
	slower := exponent < sum.Exponent-exponentTolerance
	likelier := exponent <= sum.Exponent+exponentTolerance && logTerm > s.logCause
	if slower || likelier {
		sum.Exponent = exponent
		sum.Cause = append(sum.Cause[:0], s.stuck...)
		s.logCause = logTerm
	}
}

// logChoose returns ln (n choose m). Gonum's combin.LogGeneralizedBinomial subtracts in the other order, which would
// change the last digits of stored results.
func logChoose(n, m float64) float64 {
	all, _ := math.Lgamma(n + 1)
	chosen, _ := math.Lgamma(m + 1)
	rest, _ := math.Lgamma(n - m + 1)
	return all - chosen - rest
}

// logAdd returns ln(e^a + e^b). The terms of thousands of sources are too small for a float64 themselves.
func logAdd(a, b float64) float64 {
	if a < b {
		a, b = b, a
	}
	if math.IsInf(b, -1) {
		return a
	}
	return a + math.Log1p(math.Exp(b-a))
}
