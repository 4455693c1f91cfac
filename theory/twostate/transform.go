package twostate

import (
	"math"
	"math/cmplx"

	"github.com/fairtail/fairtail/tail"
)

// transform is a function of the complex variable s of a Laplace transform, for Re s ≥ 0.
type transform func(s complex128) complex128

// scaled turns the transform of a variable into that of the variable times a factor.
func (t transform) scaled(factor float64) transform {
	return func(s complex128) complex128 { return t(s * complex(factor, 0)) }
}

// residualTransform returns 1 − E exp(−s·Xʳ), or nil for a law that is not smooth. The expectation itself is so near
// to 1 at a small s that it would lose the digits which decide the far tail.
//
// Only the exponential law has a closed form. The others are integrals, which are summed over even steps of a
// logarithm. Where the integrand would oscillate, its path is turned into the complex plane, where it does not.
func residualTransform(law tail.Law) transform {
	switch law := law.(type) {
	case tail.Exponential:
		return func(s complex128) complex128 { return s / (s + complex(1/law.Scale, 0)) }
	case tail.ParetoMixture:
		return mixtureTransform(law)
	case tail.Pareto:
		return func(s complex128) complex128 { return paretoTransform(law.Shape, s*complex(law.Min, 0)) }
	case tail.Lognormal:
		return lengthBiasedLognormal(law).residualTransform()
	case tail.Weibull:
		return lengthBiasedWeibull(law).residualTransform()
	}
	return nil
}

// uniformTransform returns 1 − E exp(−z·U) = 1 − (1 − e^−z)/z, for a U that is uniform on [0, 1].
func uniformTransform(z complex128) complex128 {
	switch {
	case real(z)*real(z)+imag(z)*imag(z) < 0.01: // the series z/2! − z²/3! + … keeps the digits
		var series complex128
		for k := 12.0; k >= 2; k-- {
			series = z * complex(1/k, 0) * (1 - series)
		}
		return series
	case real(z) > 40: // e^−z is negligible
		return 1 - 1/z
	}
	return 1 - (1-cmplx.Exp(-z))/z
}

// lengthBiased is the law of the period into which a random instant falls, which favours long periods. The residual
// is a uniform fraction of that period. The law is given for u = ln(period) − centre.
type lengthBiased struct {
	centre   float64
	density  func(u complex128) complex128
	from, to float64 // the density is negligible outside these u
	angle    float64 // by which the path can be turned before the density grows large
}

// lengthBiasedLognormal is lognormal again, with a mean logarithm that is larger by σ².
func lengthBiasedLognormal(law tail.Lognormal) lengthBiased {
	sigma := complex(law.Sigma, 0)
	return lengthBiased{
		centre: math.Log(law.Median) + law.Sigma*law.Sigma,
		density: func(u complex128) complex128 {
			return cmplx.Exp(-u*u/(2*sigma*sigma)) / (sigma * math.Sqrt2 * math.SqrtPi)
		},
		from:  -10 * law.Sigma,
		to:    10 * law.Sigma,
		angle: min(math.Pi/4, law.Sigma),
	}
}

// lengthBiasedWeibull has the density k·exp((k + 1)·u − e^(k·u))/Γ(1 + 1/k), for the shape k.
func lengthBiasedWeibull(law tail.Weibull) lengthBiased {
	k := law.Shape
	logGamma, _ := math.Lgamma(1 + 1/k)
	return lengthBiased{
		centre: math.Log(law.Scale),
		density: func(u complex128) complex128 {
			return cmplx.Exp(complex(k+1, 0)*u - cmplx.Exp(complex(k, 0)*u) + complex(math.Log(k)-logGamma, 0))
		},
		from:  -38 / (k + 1),
		to:    math.Log(80+20/k) / k,
		angle: math.Pi / 4 / max(k, 1),
	}
}

// residualTransform averages uniformTransform(s·period) over the periods.
func (l lengthBiased) residualTransform() transform {
	var periods, weights []complex128
	step := l.angle / 5
	for u := l.from; u <= l.to; u += step {
		turned := complex(u, -l.angle)
		periods = append(periods, cmplx.Exp(turned+complex(l.centre, 0)))
		weights = append(weights, l.density(turned)*complex(step, 0))
	}
	return func(s complex128) (sum complex128) {
		// The path suits an s above the real axis. Below it, the transform is the conjugate.
		upper := complex(real(s), math.Abs(imag(s)))
		for i, period := range periods {
			sum += weights[i] * uniformTransform(upper*period)
		}
		if imag(s) < 0 {
			return cmplx.Conj(sum)
		}
		return sum
	}
}

// logStep is the step of the two integrals below, in the logarithm of their variable t.
const logStep = 0.25

// mixtureTransform is for an exponential law whose mean m is Pareto. Its residual is such a mixture too, with a shape
// that is less by 1. So this averages s·m/(1 + s·m) over m = min·(1 + t).
func mixtureTransform(law tail.ParetoMixture) transform {
	var means, weights []float64
	for u := -38.0; u < min(60/(law.Shape-1), 200); u += logStep {
		t := math.Exp(u)
		means = append(means, law.Means().Min*(1+t))
		weights = append(weights, logStep*(law.Shape-1)*t*math.Pow(1+t, -law.Shape))
	}
	return func(s complex128) (sum complex128) {
		for i, mean := range means {
			// The division is written out, because Go's complex division is much slower.
			re, im := 1+real(s)*mean, imag(s)*mean
			factor := weights[i] / (re*re + im*im)
			sum += complex((re*real(s)*mean+im*im)*factor, im*factor)
		}
		return sum
	}
}

// paretoTransform is for the minimum 1. With the chance 1 − 1/shape the residual is uniform on [0, 1], and otherwise
// it is Pareto with a shape that is less by 1. That second part needs the integral
//
//	∫ exp(−s·x)·(1 + x)^(1−shape) dx, from 0 to ∞.
//
// It is taken along x = t·direction, on which s·x is real.
func paretoTransform(shape float64, s complex128) complex128 {
	size := cmplx.Abs(s)
	direction := cmplx.Conj(s) / complex(size, 0)

	// Near t = 0 the integrand is about 1 − slope·t, so all steps before the first make two geometric series.
	first := math.Log(1e-7 / (size + shape))
	t := math.Exp(first)
	slope := complex(size, 0) + complex(shape-1, 0)*direction
	sum := complex(t/math.Expm1(logStep), 0) - complex(t*t/math.Expm1(2*logStep), 0)*slope

	// The sum ends where either factor of the integrand has made it negligible.
	end := min(math.Log(40/size), 38/max(shape-2, 0))
	for u := first; u < end; u += logStep {
		t := math.Exp(u)
		modulus := math.Exp(u - size*t - (shape-1)/2*math.Log1p(t*(2*real(direction)+t)))
		sin, cos := math.Sincos((1 - shape) * math.Atan(t*imag(direction)/(1+t*real(direction))))
		sum += complex(modulus*cos, modulus*sin)
	}
	uniform := uniformTransform(s)
	return uniform*complex(1-1/shape, 0) + s*(1-uniform+cmplx.Exp(-s)*direction*sum*logStep)/complex(shape, 0)
}
