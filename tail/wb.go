package tail

import "math"

// WB is the Weibull bound P{W > w} ≤ C·exp(−Eta·w^Nu) on a backlog W in bytes,
// from Yu, Thng, Jiang and Qiao, "Queuing Processes in GPS and PGPS with LRD
// Traffic Inputs".
type WB struct {
	C   float64 // above 0
	Eta float64 // η, above 0; depends on the unit of w
	Nu  float64 // ν, in (0, 1]; the smaller, the heavier the tail
}

// At returns the bound at w ≥ 0. It may exceed 1.
func (b WB) At(w float64) float64 {
	// C can be so large that the exponential alone underflows where the product does not.
	return math.Exp(math.Log(b.C) - b.Eta*math.Pow(w, b.Nu))
}

// Hurst returns the Hurst parameter of traffic with such a queue, 1 − ν/2.
func (b WB) Hurst() float64 { return 1 - b.Nu/2 }

// Scaled returns the bound on factor·W, which has η/factor^ν in place of η. Scaled(8) turns bytes into bits.
func (b WB) Scaled(factor float64) WB {
	b.Eta /= math.Pow(factor, b.Nu)
	return b
}
