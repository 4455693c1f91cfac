package fit

import (
	"math"
	"math/rand/v2"
)

// paretoTail is a continuous or discrete Pareto law from min up.
type paretoTail struct {
	min, logMin, shape float64
	discrete           bool
	norm               float64 // of a discrete law: Σ (x/min)^−α
}

// fit finds the most likely shape for values whose ln(x/min) has the given mean.
func (t *paretoTail) fit(from, logMin, meanLog float64, discrete bool) {
	*t = paretoTail{min: from, logMin: logMin, shape: 1 / meanLog, discrete: discrete}
	if !discrete {
		return
	}
	// The mean of ln(x/min) is convex and falling in the shape, and the start is where a continuous law from min − ½ would be.
	t.shape = 1 / (meanLog - math.Log1p(-0.5/from))
	for range 200 {
		sums := scaledZeta(t.shape+1, from)
		mean := sums[1] / sums[0]
		step := (mean - meanLog) / (sums[2]/sums[0] - mean*mean)
		if t.norm = sums[0]; !(math.Abs(step) > 1e-10*t.shape) {
			return
		}
		t.shape = max(t.shape+step, t.shape/2)
	}
}

// scaledZeta returns Σ (x/q)^−α·ln(x/q)^k over x = q, q+1, … for k = 0, 1 and 2. The first is
// Hurwitz's ζ(α, q)·q^α; the scaling keeps it from underflowing. The far terms are summed by
// Euler and Maclaurin's formula, to about ten digits.
func scaledZeta(alpha, q float64) (sums [3]float64) {
	x, y, term := q, 0.0, 1.0
	for x < 8*(alpha+2) {
		sums[0], sums[1], sums[2] = sums[0]+term, sums[1]+term*y, sums[2]+term*y*y
		x++
		y = math.Log1p((x - q) / q)
		if term = math.Exp(-alpha * y); term < 1e-30 {
			return sums
		}
	}
	// The rest is term·g(α), and the sums with logarithms are minus its derivatives in α.
	a, cube := alpha-1, 720*x*x*x
	g := x/a + 0.5 + alpha/(12*x) - alpha*(alpha+1)*(alpha+2)/cube
	g1 := -x/(a*a) + 1/(12*x) - (3*alpha*alpha+6*alpha+2)/cube
	g2 := 2*x/(a*a*a) - 6*(alpha+1)/cube
	return [3]float64{sums[0] + term*g, sums[1] + term*(y*g-g1), sums[2] + term*(y*y*g-2*y*g1+g2)}
}

// above returns P{X > x}.
func (t *paretoTail) above(x, logX float64) float64 {
	if !t.discrete {
		return math.Exp(-t.shape * (logX - t.logMin))
	}
	return scaledZeta(t.shape+1, x+1)[0] / t.norm * math.Pow((x+1)/t.min, -t.shape-1)
}

// logMass returns ln P{X = x} of a discrete law, and of a continuous one the log density of ln X.
func (t *paretoTail) logMass(logX float64) float64 {
	if t.discrete {
		return -(t.shape+1)*(logX-t.logMin) - math.Log(t.norm)
	}
	return math.Log(t.shape) - t.shape*(logX-t.logMin)
}

// deviation returns the shape's standard error times √n, from the Fisher information.
func (t *paretoTail) deviation() float64 {
	if !t.discrete {
		return t.shape
	}
	sums := scaledZeta(t.shape+1, t.min)
	return 1 / math.Sqrt(sums[2]/sums[0]-sums[1]*sums[1]/(sums[0]*sums[0]))
}

func (t *paretoTail) draw(rng *rand.Rand) float64 {
	for {
		x := min(t.min*math.Exp(rng.ExpFloat64()/t.shape), 1e300)
		if !t.discrete {
			return x
		}
		// Rejection from the continuous law rounded down, whose mass at x is less than x^−α by a factor that is largest at min.
		shortfall := func(x float64) float64 { return -1 / (x * math.Expm1(-t.shape*math.Log1p(1/x))) }
		if x = math.Floor(x); rng.Float64()*shortfall(t.min) <= shortfall(x) {
			return x
		}
	}
}

func (f ParetoFit) law() paretoTail {
	t := paretoTail{min: f.Min, logMin: math.Log(f.Min), shape: f.Shape.Value, discrete: f.options.Discrete}
	if t.discrete {
		t.norm = scaledZeta(t.shape+1, t.min)[0]
	}
	return t
}
