package twostate

import (
	"math"
	"math/cmplx"
)

// factorisation gives the transform of the wait in a GI/G/1 queue by Pollaczek's integral: Wiener and
// Hopf's factors of 1 − E exp(iω(service − gap)), taken along the real ω with its zero at 0 divided out.
type factorisation struct {
	frequencies []float64
	logs        []complex128 // of that function, less their limit at 0
}

// frequencyStep, in ln ω, is a third of the width of the narrowest peak that [invert] puts into the integrand.
const frequencyStep = 0.02

// newFactorisation takes the means of the services and the gaps, and what [residualTransform] gives for each.
func newFactorisation(service, gap float64, ofService, ofGap func(complex128) complex128) factorisation {
	var f factorisation
	s, g := complex(service, 0), complex(gap, 0)
	highest := 1e7 / service
	var phase float64
	for omega := highest; omega > 1e-80*highest; omega *= math.Exp(-frequencyStep) {
		z := complex(0, omega)
		a, b := s*(1-ofService(-z)), g*(1-ofGap(z))
		logRatio := cmplx.Log((1 + z*g) * (b - a + z*a*b) / (g - s))
		// The phase is followed, for the principal value could jump.
		phase += math.Remainder(imag(logRatio)-phase, 2*math.Pi)
		f.frequencies, f.logs = append(f.frequencies, omega), append(f.logs, complex(real(logRatio), phase))
		if omega*gap < 1e-9 && cmplx.Abs(logRatio) < 1e-11 {
			break
		}
	}
	return f
}

func (f factorisation) wait(s complex128) complex128 {
	var sum complex128
	for i, omega := range f.frequencies {
		sum += f.logs[i]/(s+complex(0, omega)) - cmplx.Conj(f.logs[i])/(s-complex(0, omega))
	}
	// Past the highest frequency the logarithm is a real constant.
	rest := -complex(0, 2*real(f.logs[0])) * cmplx.Atan(s/complex(f.frequencies[0]*math.Exp(frequencyStep/2), 0))
	return cmplx.Exp((sum*s*frequencyStep + rest) / complex(0, 2*math.Pi))
}
