package bounds

import (
	"math"
	"slices"

	"github.com/fairtail/fairtail/tail"
)

// Alone is what is known of a flow's backlog alone at its share.
type Alone struct {
	Bound tail.WB // with a C of 0 if there is none
	Max   float64 // the largest backlog, which stands in for a missing bound
}

// Sum is a constant plus some Weibull-bounded terms, which may depend on one another in any way.
type Sum struct {
	Terms    []tail.WB
	Constant float64

	from float64 // the least q at which its bounds hold
}

// Sum returns what the flow's GPS backlog never exceeds, given every flow alone.
func (p Place) Sum(alone []Alone) Sum {
	sum := Sum{}.Plus(alone[p.Flow], 1)
	for _, j := range p.Predecessors {
		sum = sum.Plus(alone[j], p.Psi)
	}
	return sum
}

// Plus returns the sum with one more flow's backlog, times a factor.
func (s Sum) Plus(flow Alone, factor float64) Sum {
	if flow.Bound.C > 0 {
		// Not the paper's η/ψ of (23) and (27), which falls too fast to be a bound.
		s.Terms = append(slices.Clip(s.Terms), flow.Bound.Scaled(factor))
	} else {
		s.Constant += factor * flow.Max
	}
	return s
}

// Packetised returns the sum for PGPS, whose backlog is at most one packet above GPS's.
func (s Sum) Packetised(largestPacket float64) Sum {
	s.Constant += largestPacket
	return s
}

// General returns the bound of Theorems 3.2 and 4.1 on P{sum > q}, cut off at 1.
func (s Sum) General(q float64) float64 { return s.bound(q, general) }

// Split returns the best bound on P{sum > q} that comes of dividing q among the
// terms, cut off at 1. It is never above [Sum.General], which fixes the division in advance.
func (s Sum) Split(q float64) float64 { return s.bound(q, split) }

func (s Sum) bound(q float64, onTerms func([]tail.WB, float64) float64) float64 {
	if s.from > 0 && q <= s.from {
		return 1
	}
	switch q -= s.Constant; {
	case q < 0:
		return 1
	case len(s.Terms) == 0:
		return 0
	}
	return min(onTerms(s.Terms, q), 1)
}

func general(terms []tail.WB, q float64) float64 {
	var c, inverseEta, nuMax float64
	nu := 1.0
	for _, t := range terms {
		c += t.C
		inverseEta += 1 / t.Eta
		nu, nuMax = min(nu, t.Nu), max(nuMax, t.Nu)
	}
	eta := 1 / inverseEta
	var logK float64
	if nu < nuMax {
		// K is the largest ratio of the lightest term to the heaviest; (60) and (61) take a difference instead.
		w := math.Pow(nu/nuMax, 1/(nuMax-nu))
		logK = eta * (math.Pow(w, nu) - math.Pow(w, nuMax))
	}
	return math.Exp(logK + math.Log(c) - eta*math.Pow(q, nu))
}
