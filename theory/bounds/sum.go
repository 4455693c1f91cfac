package bounds

import (
	"math"
	"slices"

	"github.com/fairtail/fairtail/tail"
)

// huge stands in for a value that would overflow to infinity, and then turn a product or a difference into NaN.
const huge = 1e300

// Alone is what is known of a flow's backlog alone at its share.
type Alone struct {
	Bound tail.WB // with a C of 0 if there is none
	Max   float64 // the largest backlog, which stands in for a missing bound
}

// Sum is a constant plus some Weibull-bounded terms, which may depend on one another in any way.
type Sum struct {
	Terms    []tail.WB
	Constant float64

	holdsAbove float64 // if it is not 0, the bounds say nothing up to this level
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
		// If δ is WB(C, η, ν), then ψ·δ is WB(C, η/ψ^ν, ν). The paper's η/ψ in (23) falls too fast to be a bound.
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

// Inflated returns the sum for PGPS as Theorems 6.1 and 6.2 state it, with each C times exp(η·L^ν) for the largest
// packet L. It is a little looser than [Sum.Packetised], and holds above one packet.
func (s Sum) Inflated(largestPacket float64) Sum {
	if len(s.Terms) == 0 {
		return s.Packetised(largestPacket)
	}
	s.holdsAbove = s.Constant + largestPacket
	s.Terms = slices.Clone(s.Terms)
	for i, t := range s.Terms {
		s.Terms[i].C = min(t.C*math.Exp(t.Eta*math.Pow(largestPacket, t.Nu)), huge)
	}
	return s
}

// General returns the bound of Theorems 3.2 and 4.1 on P{sum > q}, cut off at 1. It is one Weibull curve with the
// least ν of the terms.
func (s Sum) General(q float64) float64 { return s.bound(q, general) }

// Split returns the best bound on P{sum > q} that comes of dividing q among the terms, cut off at 1: the sum can
// exceed q only if some term exceeds its part. It is never above [Sum.General], which fixes the division in advance.
func (s Sum) Split(q float64) float64 { return s.bound(q, split) }

// bound deals with the constant, and leaves the rest of the level q to a bound on the terms alone.
func (s Sum) bound(q float64, onTerms func(terms []tail.WB, q float64) float64) float64 {
	rest := q - s.Constant
	switch {
	case rest < 0, s.holdsAbove > 0 && q <= s.holdsAbove:
		return 1
	case len(s.Terms) == 0:
		return 0
	}
	return min(onTerms(s.Terms, rest), 1)
}

// general returns K·ΣCⱼ·exp(−η·q^ν), where ν is the least νⱼ and 1/η = Σ 1/ηⱼ.
func general(terms []tail.WB, q float64) float64 {
	var c, inverseEta, nuMax float64
	nu := 1.0
	for _, t := range terms {
		c += t.C
		inverseEta += 1 / t.Eta
		nu = min(nu, t.Nu)
		nuMax = max(nuMax, t.Nu)
	}
	eta := 1 / inverseEta

	// Below w = 1, a curve with a larger ν lies higher. K is the largest ratio exp(−η·w^νmax)/exp(−η·w^ν).
	// The paper's (60) and (61) take the w of the largest difference instead.
	var logK float64
	if nu < nuMax {
		w := math.Pow(nu/nuMax, 1/(nuMax-nu))
		logK = eta * (math.Pow(w, nu) - math.Pow(w, nuMax))
	}
	return math.Exp(logK + math.Log(c) - eta*math.Pow(q, nu))
}
