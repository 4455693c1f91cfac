package bounds

import (
	"math"
	"slices"
	"sort"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
)

// MeasuredSum is a sum of backlogs that were measured over the same time, and may depend on one another in any way.
// It does for their measured tails what [Sum.Split] does for their Weibull bounds, and so needs no fit.
//
// The zero value is the empty sum. The flows of a feasible order can share their sums, since each flow's
// predecessors are the start of that order.
type MeasuredSum struct {
	divisions []division // by rising level and falling chance
}

// division gives each term of a sum a part. The sum can exceed the total of the parts only if some term exceeds its
// own, so P{sum > level} ≤ chance.
type division struct {
	level  float64 // Σ qⱼ
	chance float64 // Σ P{δⱼ > qⱼ}
}

// divisionsOf returns the parts worth giving to one backlog. Between two levels its tail is known only to be at most
// that at the lower one, so those are its levels, up to its largest value.
func divisionsOf(backlog tail.Distribution) []division {
	var divisions []division
	for _, point := range backlog.Tail {
		if point.Level < backlog.Max {
			divisions = appendIfBetter(divisions, division{level: point.Level, chance: point.CCDF})
		}
	}
	return appendIfBetter(divisions, division{level: backlog.Max})
}

// appendIfBetter takes divisions by rising level. It keeps one only if that says more than those before it.
func appendIfBetter(divisions []division, d division) []division {
	best := 1.0
	if len(divisions) > 0 {
		best = divisions[len(divisions)-1].chance
	}
	if d.chance < best {
		return append(divisions, d)
	}
	return divisions
}

// Plus returns the sum with one more backlog.
//
// The number of divisions would grow as a power of the number of terms. So of those whose levels are within 0.1% of
// each other, only the one with the least chance is kept. Each that is kept is still a true bound.
func (s MeasuredSum) Plus(backlog tail.Distribution) MeasuredSum {
	parts := divisionsOf(backlog)
	if s.divisions == nil {
		return MeasuredSum{divisions: parts}
	}
	// The cells rise with the level. The first is for the level 0.
	lowest := min(lowestPositive(s.divisions), lowestPositive(parts))
	highest := s.divisions[len(s.divisions)-1].level + parts[len(parts)-1].level
	cell := func(level float64) int { return max(leadingBits(level)-leadingBits(lowest)+1, 0) }
	best := slices.Repeat([]division{{chance: 1}}, cell(highest)+1)
	for _, part := range parts {
		for _, d := range s.divisions {
			both := division{level: d.level + part.level, chance: d.chance + part.chance}
			if at := cell(both.level); both.chance < best[at].chance {
				best[at] = both
			}
		}
	}
	var sum MeasuredSum
	for _, d := range best {
		sum.divisions = appendIfBetter(sum.divisions, d)
	}
	return sum
}

// lowestPositive returns the lowest level above 0, or +Inf.
func lowestPositive(divisions []division) float64 {
	for _, d := range divisions {
		if d.level > 0 {
			return d.level
		}
	}
	return math.Inf(1)
}

// leadingBits returns a level's exponent and the first 10 bits of its mantissa. That rises by 1024 in a doubling.
func leadingBits(level float64) int { return int(math.Float64bits(level) >> (52 - 10)) }

// Split returns a bound on P{δ + ψ·sum > q}, where δ is the flow's own backlog alone. It is the least
//
//	P{δ > q₀} + Σ P{ψ·δⱼ > qⱼ}    over q₀ + Σ qⱼ ≤ q,
//
// cut off at 1. For PGPS, evaluate it at q less the largest packet.
func (s MeasuredSum) Split(own tail.Distribution, psi float64) theory.Tail {
	parts := divisionsOf(own)
	return func(q float64) float64 {
		least := 1.0
		for _, part := range parts {
			if part.level > q {
				break
			}
			if part.chance < least {
				least = min(least, part.chance+s.above((q-part.level)/psi))
			}
		}
		return least
	}
}

// above bounds P{sum > q} for q ≥ 0.
func (s MeasuredSum) above(q float64) float64 {
	if s.divisions == nil {
		return 0
	}
	fitting := sort.Search(len(s.divisions), func(i int) bool { return s.divisions[i].level > q })
	if fitting == 0 {
		return 1
	}
	return s.divisions[fitting-1].chance
}
