package manysources

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/fairtail/fairtail/tail"
)

const (
	// A law is put on lengths from 2^shortestOctave to 2^longestOctave times its mean, with some in each octave.
	shortestOctave   = -10
	longestOctave    = 100
	lengthsPerOctave = 8
	// negligibleExponent is an x from which exp(−x) is lost in rounding.
	negligibleExponent = 40
)

// period is the law of an active or idle period, in the form that its Laplace transform needs.
//
// Any law is replaced by one on a geometric grid of lengths, with the same mean, and with the same residual at each
// of those lengths. That adds about a thousandth to its second moment, which errs on the side of more overflow.
type period struct {
	mean        float64
	exponential bool
	atoms       []atom // by rising length
}

// atom is one length that a period can have.
type atom struct {
	length, chance float64
	// chanceFrom and meanFrom are the sums of chance, and of chance·length, over this atom and all longer ones.
	chanceFrom, meanFrom float64
}

func newPeriod(law tail.Law) period {
	p := period{mean: law.Mean()}
	if _, p.exponential = law.(tail.Exponential); p.exponential {
		return p
	}
	// Between two lengths, the chance of a longer period is the mean times the slope of the residual.
	var previous float64
	previousResidual := 1.0
	for i := shortestOctave * lengthsPerOctave; previousResidual > 0; i++ {
		length := p.mean * math.Exp2(float64(i)/lengthsPerOctave)
		residual := law.Residual(length)
		if i == longestOctave*lengthsPerOctave {
			residual = 0
		}
		longer := p.mean * (previousResidual - residual) / (length - previous)
		p.atoms = append(p.atoms, atom{length: length, chanceFrom: longer})
		previous, previousResidual = length, residual
	}
	var next atom
	for i := range slices.Backward(p.atoms) {
		a := &p.atoms[i]
		a.chance = a.chanceFrom - next.chanceFrom
		a.meanFrom = next.meanFrom + a.chance*a.length
		next = *a
	}
	return p
}

// ratios returns the ratio of the Laplace transforms of P{Xʳ > x} and of P{X > x}, at z = start + i·k·step for
// each k. Xʳ is the residual of the period X. The ratio is 1 for an exponential law, and in general
//
//	E[exp(−zX) − 1 + zX] / (z·E[X]·E[1 − exp(−zX)]).
func (p period) ratios(start, step float64) (ratios transform) {
	if p.exponential {
		for k := range ratios {
			ratios[k] = 1
		}
		return ratios
	}
	var firsts, seconds transform // the means of the two remainders of exp(−zX)
	var long atom                 // the first for which exp(−zX) is negligible
	for _, a := range p.atoms {
		if start*a.length > negligibleExponent {
			long = a
			break
		}
		first, second := remainders(complex(start*a.length, 0))
		firstOfStep, secondOfStep := remainders(complex(0, step*a.length))
		first, second = scale(first, a.chance), scale(second, a.chance)
		firstGain, secondGain := scale(firstOfStep, a.chance), scale(secondOfStep, a.chance)
		for k := range firsts {
			firsts[k] += first
			seconds[k] += second
			// At u + v, each remainder is its values at u and at v, plus (exp(−u) − 1)·(exp(−v) − 1).
			product := first * firstOfStep
			first += firstGain + product
			second += secondGain + product
		}
	}
	for k := range ratios {
		z := complex(start, float64(k)*step)
		first := firsts[k] - complex(long.chanceFrom, 0)
		second := seconds[k] + scale(z, long.meanFrom) - complex(long.chanceFrom, 0)
		ratios[k] = -second / scale(z*first, p.mean)
	}
	return ratios
}

// remainders returns exp(−u) − 1 and exp(−u) − 1 + u, with all their digits even where u is small.
func remainders(u complex128) (first, second complex128) {
	if math.Abs(real(u))+math.Abs(imag(u)) > 0.25 {
		first = cmplx.Exp(-u) - 1
		return first, first + u
	}
	// Horner's rule gives u²/2·(1 − u/3·(1 − u/4·(…))).
	second = 1
	for n := 13.0; n > 2; n-- {
		second = 1 - scale(u*second, 1/n)
	}
	second *= scale(u*u, 0.5)
	return second - u, second
}

func scale(z complex128, factor float64) complex128 { return complex(real(z)*factor, imag(z)*factor) }
