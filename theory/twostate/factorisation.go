package twostate

import (
	"math"
	"math/cmplx"
)

// factorisation gives the transform of the wait W in a GI/G/1 queue, for any laws of the services S and the gaps T.
// That transform is one of the two Wiener–Hopf factors of
//
//	Φ(ω) = (1 − E exp(iω·(S − T))) · (1 + iω·ET) / (iω·(ET − ES)).
//
// The fraction takes out the zero at ω = 0, so that Φ(0) = 1. Pollaczek's integral over ln Φ then separates the
// factors. See Abate, Choudhury and Whitt, "Calculation of the GI/G/1 waiting time distribution and its cumulants from
// Pollaczek's formulas".
type factorisation struct {
	frequencies []float64    // the ω, falling in even steps of ln ω
	logs        []complex128 // ln Φ at each
}

// frequencyStep, in ln ω, is a third of the width of the narrowest peak that [invert] puts into the integrand.
const frequencyStep = 0.02

// newFactorisation takes the means of the services and the gaps, and what [residualTransform] gives for each.
func newFactorisation(meanService, meanGap float64, service, gap transform) factorisation {
	var f factorisation
	es, et := complex(meanService, 0), complex(meanGap, 0)
	highest := 1e7 / meanService
	var phase float64
	for omega := highest; omega > 1e-80*highest; omega *= math.Exp(-frequencyStep) {
		// With z = iω, E exp(z·S) = 1 + z·a and E exp(−z·T) = 1 − z·b. So z cancels, and no digits are lost near 0.
		z := complex(0, omega)
		a := es * (1 - service(-z))
		b := et * (1 - gap(z))
		logPhi := cmplx.Log((1 + z*et) * (b - a + z*a*b) / (et - es))
		// The phase is followed from step to step, because the logarithm's principal value could jump by 2π.
		phase += math.Remainder(imag(logPhi)-phase, 2*math.Pi)
		f.frequencies = append(f.frequencies, omega)
		f.logs = append(f.logs, complex(real(logPhi), phase))
		if omega*meanGap < 1e-9 && cmplx.Abs(logPhi) < 1e-11 { // lower frequencies add nothing
			break
		}
	}
	return f
}

// wait returns E exp(−s·W) = exp(1/(2πi)·∫ ln Φ(ω)·s/(ω·(s + iω)) dω), over all real ω.
// The values at −ω are the conjugates of those at ω.
func (f factorisation) wait(s complex128) complex128 {
	var sum complex128
	for i, omega := range f.frequencies {
		sum += f.logs[i]/(s+complex(0, omega)) - cmplx.Conj(f.logs[i])/(s-complex(0, omega))
	}
	// Past the highest frequency ln Φ is a real constant, so that part of the integral has a closed form.
	end := f.frequencies[0] * math.Exp(frequencyStep/2)
	rest := -complex(0, 2*real(f.logs[0])) * cmplx.Atan(s/complex(end, 0))
	return cmplx.Exp((sum*s*frequencyStep + rest) / complex(0, 2*math.Pi))
}
