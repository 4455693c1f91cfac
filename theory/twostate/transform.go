package twostate

import (
	"math"
	"math/cmplx"

	"github.com/fairtail/fairtail/tail"
)

// residualTransform returns 1 − E exp(−s·Xʳ), which keeps its digits at a small s, for Re s ≥ 0, or nil for a law that is not smooth. The integrals
// are turned into the complex plane, where they no longer oscillate, and summed over even steps of a logarithm.
func residualTransform(law tail.Law) func(complex128) complex128 {
	switch law := law.(type) {
	case tail.Exponential:
		return func(s complex128) complex128 { return s / (s + complex(1/law.Scale, 0)) }
	case tail.ParetoMixture:
		return mixtureTransform(law)
	case tail.Pareto:
		return func(s complex128) complex128 { return paretoTransform(law.Shape, s*complex(law.Min, 0)) }
	case tail.Lognormal:
		centre, sigma := math.Log(law.Median)+law.Sigma*law.Sigma, complex(law.Sigma, 0)
		return lengthBiased(centre, -10*law.Sigma, 10*law.Sigma, min(math.Pi/4, law.Sigma), func(u complex128) complex128 {
			return cmplx.Exp(-u*u/(2*sigma*sigma)) / (sigma * math.Sqrt2 * math.SqrtPi)
		})
	case tail.Weibull:
		k, logNorm := law.Shape, 0.0
		logNorm, _ = math.Lgamma(1 + 1/k)
		return lengthBiased(math.Log(law.Scale), -38/(k+1), math.Log(80+20/k)/k, math.Pi/4/max(k, 1), func(u complex128) complex128 {
			return cmplx.Exp(complex(k+1, 0)*u - cmplx.Exp(complex(k, 0)*u) + complex(math.Log(k)-logNorm, 0))
		})
	}
	return nil
}

// uniformTransform is 1 less that of a uniform law on [0, 1].
func uniformTransform(z complex128) complex128 {
	if real(z)*real(z)+imag(z)*imag(z) < 0.01 {
		var series complex128
		for k := 12.0; k >= 2; k-- {
			series = z * complex(1/k, 0) * (1 - series)
		}
		return series
	} else if real(z) > 40 {
		return 1 - 1/z
	}
	return 1 - (1-cmplx.Exp(-z))/z
}

// lengthBiased uses that Xʳ is a uniform part of a period chosen by its length, whose logarithm less centre has the given density.
func lengthBiased(centre, from, to, turn float64, density func(u complex128) complex128) func(complex128) complex128 {
	var lengths, weights []complex128
	for u, step := from, turn/5; u <= to; u += step {
		at := complex(u, -turn)
		lengths, weights = append(lengths, cmplx.Exp(at+complex(centre, 0))), append(weights, density(at)*complex(step, 0))
	}
	return func(s complex128) (sum complex128) {
		upper := complex(real(s), math.Abs(imag(s)))
		for i, length := range lengths {
			sum += weights[i] * uniformTransform(upper*length)
		}
		if imag(s) < 0 {
			return cmplx.Conj(sum)
		}
		return sum
	}
}

const logStep = 0.25

func mixtureTransform(law tail.ParetoMixture) func(complex128) complex128 {
	var means, weights []float64
	for u := -38.0; u < min(60/(law.Shape-1), 200); u += logStep {
		t := math.Exp(u)
		means, weights = append(means, law.Means().Min*(1+t)), append(weights, logStep*(law.Shape-1)*t*math.Pow(1+t, -law.Shape))
	}
	return func(s complex128) (sum complex128) {
		for i, mean := range means {
			re, im := 1+real(s)*mean, imag(s)*mean
			part := weights[i] / (re*re + im*im)
			sum += complex((re*real(s)*mean+im*im)*part, im*part)
		}
		return sum
	}
}

// paretoTransform is for the minimum 1.
func paretoTransform(shape float64, s complex128) complex128 {
	size := cmplx.Abs(s)
	direction := cmplx.Conj(s) / complex(size, 0)
	// The steps near t = 0 are summed at once, to second order.
	first := math.Log(1e-7 / (size + shape))
	t := math.Exp(first)
	beyond := complex(t/math.Expm1(logStep), 0) - complex(t*t/math.Expm1(2*logStep), 0)*(complex(size, 0)+complex(shape-1, 0)*direction)
	for u, end := first, min(math.Log(40/size), 38/max(shape-2, 0)); u < end; u += logStep {
		t := math.Exp(u)
		length := math.Exp(u - size*t - (shape-1)/2*math.Log1p(t*(2*real(direction)+t)))
		sin, cos := math.Sincos((1 - shape) * math.Atan(t*imag(direction)/(1+t*real(direction))))
		beyond += complex(length*cos, length*sin)
	}
	uniform := uniformTransform(s)
	return uniform*complex(1-1/shape, 0) + s*(1-uniform+cmplx.Exp(-s)*direction*beyond*logStep)/complex(shape, 0)
}
