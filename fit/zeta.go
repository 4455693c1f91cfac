package fit

import "math"

// zetaSums are sums over x = q, q+1, …, of the weight (x/q)^−α times a power of y = ln(x/q).
type zetaSums struct {
	weight      float64 // Σ (x/q)^−α, which is Hurwitz's ζ(α, q) times q^α
	y, ySquared float64 // the same with each term times y, and times y²
}

// scaledZeta returns the sums to about ten digits. Gonum's mathext.Zeta has only the first, and without the factor
// q^α that keeps it from underflowing.
func scaledZeta(alpha, q float64) zetaSums {
	var sums zetaSums
	x := q
	y := 0.0
	term := 1.0
	for x < 8*(alpha+2) {
		sums.weight += term
		sums.y += term * y
		sums.ySquared += term * y * y
		x++
		y = math.Log1p((x - q) / q)
		term = math.Exp(-alpha * y)
		if term < 1e-30 {
			return sums
		}
	}

	// By the Euler–Maclaurin formula, the terms from x on add up to term·g(α), where
	//
	//	g(α) = x/(α−1) + 1/2 + α/(12x) − α(α+1)(α+2)/(720x³).
	//
	// Each factor y is a derivative in −α, so the other two sums need g's derivatives g1 and g2.
	a := alpha - 1
	cube := 720 * x * x * x
	g := x/a + 0.5 + alpha/(12*x) - alpha*(alpha+1)*(alpha+2)/cube
	g1 := -x/(a*a) + 1/(12*x) - (3*alpha*alpha+6*alpha+2)/cube
	g2 := 2*x/(a*a*a) - 6*(alpha+1)/cube
	sums.weight += term * g
	sums.y += term * (y*g - g1)
	sums.ySquared += term * (y*y*g - 2*y*g1 + g2)
	return sums
}
