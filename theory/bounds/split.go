package bounds

import (
	"math"

	"github.com/fairtail/fairtail/tail"
)

// split returns the least Σ Cⱼ·exp(−ηⱼ·xⱼ^νⱼ) over parts xⱼ ≥ 0 that sum to q.
//
// Each term is convex, so at the best parts all fall equally steeply. Their sum
// is convex in the logarithm of that steepness, so Newton's method finds it
// from one side. The parts are scaled to sum to q before they are used: the
// result is a true bound however far the search got.
func split(terms []tail.WB, q float64) float64 {
	parts := make([]float64, len(terms))
	total := q
	if len(terms) == 1 || q == 0 {
		parts[0] = q
	} else {
		total = equalise(terms, q, parts)
	}
	if q > 0 && !(total > 0 && total <= math.MaxFloat64) { // the search has left the range of a float64
		return general(terms, q)
	}
	var bound float64
	for j, t := range terms {
		if q > 0 {
			parts[j] = parts[j] / total * q
		}
		bound += t.At(parts[j])
	}
	return bound
}

// equalise fills in the parts, and returns their sum, which is q up to rounding.
func equalise(terms []tail.WB, q float64, parts []float64) (total float64) {
	slopes := make([]slope, len(terms))
	steepness := math.Inf(-1)
	for j, t := range terms {
		slopes[j] = newSlope(t)
		steepness = max(steepness, slopes[j].logAt(q))
	}
	for range 100 {
		var change float64
		total = 0
		for j, s := range slopes {
			part, shrinks := s.invert(steepness)
			parts[j] = part
			total += part
			change += shrinks
		}
		if total <= q*(1+1e-6) {
			break
		}
		steepness += (total - q) / change
	}
	return total
}

// slope describes how steeply a term falls at x. With y = η·x^ν, the logarithm of that is offset − y − power·ln y.
type slope struct {
	tail.WB
	logEta, offset, power float64
}

func newSlope(t tail.WB) slope {
	s := slope{WB: t, logEta: math.Log(t.Eta), power: (1 - t.Nu) / t.Nu}
	s.offset = math.Log(t.C) + math.Log(t.Nu) + (1+s.power)*s.logEta
	return s
}

// logAt returns the logarithm of the steepness at x.
func (s slope) logAt(x float64) float64 {
	logY := s.logEta + s.Nu*math.Log(x)
	return s.offset - math.Exp(logY) - s.power*logY
}

// invert returns the x at which logAt is steepness, and how fast that x shrinks as steepness grows.
func (s slope) invert(steepness float64) (x, shrinks float64) {
	target := s.offset - steepness
	if s.power == 0 {
		if target <= 0 {
			return 0, 0
		}
		return target / s.Eta, 1 / s.Eta
	}
	// Newton's method solves y + power·ln y = target. It starts above the root, from where it cannot overshoot.
	logY := min(target/s.power, math.Log(max(target, 1)))
	var y float64
	for range 100 {
		y = math.Exp(logY)
		step := (y + s.power*logY - target) / (y + s.power)
		logY -= step
		if step < 1e-5 {
			break
		}
	}
	x = math.Exp((logY - s.logEta) / s.Nu)
	return x, x / (s.Nu * (y + s.power))
}
