package manysources

import "math"

// Times and values of θ are taken from geometric grids, so that the cumulants can be remembered. Both grids are
// relative to the link's level and rate, and so do not depend on the units.
const (
	timesPerOctave = 32
	// scanStep is how many times of the grid the first, coarse search advances at once.
	scanStep = 16
	// longestFill limits t to this many times level/(spare rate). Beyond that the level no longer counts beside
	// what the link serves, and a mean rate over a longer time only varies less.
	longestFill = 4096

	thetasPerOctave = 32
	// θ·level lies between these powers of 2.
	leastThetaOctave, mostThetaOctave = -24, 32
	thetaCount                        = (mostThetaOctave-leastThetaOctave)*thetasPerOctave + 1

	// mostAllowance is the allowance for numerical error, in J, from which a result is imprecise.
	mostAllowance = 0.1
)

// scaledThetas are the values of θ·level.
var scaledThetas = func() (thetas [thetaCount]float64) {
	for j := range thetas {
		thetas[j] = math.Exp2(leastThetaOctave + float64(j)/thetasPerOctave)
	}
	return thetas
}()

// window holds the cumulants of each kind of traffic over one length of time.
type window struct {
	time    float64
	compute []func(theta float64) cumulant
	known   [thetaCount][]cumulant // nil until that θ is needed
}

// window returns the window with the given number on the grid of times.
func (l *Link) window(i int) *window {
	if w, known := l.windows[i]; known {
		return w
	}
	w := &window{time: l.level / l.rate * math.Exp2(float64(i)/timesPerOctave)}
	for _, s := range l.sources {
		w.compute = append(w.compute, s.over(w.time))
	}
	for _, stream := range l.background.Poisson {
		w.compute = append(w.compute, stream.over(w.time))
	}
	l.windows[i] = w
	return w
}

// total returns the cumulant of all the input at the j-th θ.
func (l *Link) total(in input, w *window, j int) (sum cumulant) {
	if w.known[j] == nil {
		for _, compute := range w.compute {
			w.known[j] = append(w.known[j], compute(scaledThetas[j]/l.level))
		}
	}
	for k, c := range w.known[j] {
		sum.value += in.counts[k] * c.value
		sum.allowance += in.counts[k] * c.allowance
	}
	return sum
}

// chernoff returns the maximum over θ, for the i-th time. Any θ gives a bound, so the grid errs on the safe side.
func (l *Link) chernoff(in input, i int) Result {
	w := l.window(i)
	if (in.peak-l.rate)*w.time < l.level {
		return Result{Exponent: math.Inf(1)}
	}
	surplus := 1 + (l.rate-in.mean)*w.time/l.level // the bytes above the mean that reach the level, in levels
	exponent := func(j int) float64 { return scaledThetas[j]*surplus - l.total(in, w, j).value }
	// The exponent is concave in θ, so its maximum is where it stops rising. Far beyond that, the allowance for error
	// can make it rise again, but not to where it has been.
	best, end := 0, thetaCount-1
	for best < end {
		middle := (best + end) / 2
		if exponent(middle+1) > max(exponent(middle), exponent(best)) {
			best = middle + 1
		} else {
			end = middle
		}
	}
	return Result{
		Exponent:  max(exponent(best), 0),
		Time:      w.time,
		Imprecise: l.total(in, w, best).allowance > mostAllowance,
	}
}

// likeliest returns the minimum over t. Each class can have a time of its own at which it overflows most easily,
// so all times are scanned coarsely, and each dip is then searched.
func (l *Link) likeliest(in input) Result {
	first, last := l.timesToScan(in)
	best := Result{Exponent: math.Inf(1)}
	before, here := best, l.chernoff(in, first)
	for i := first; i <= last; i += scanStep {
		after := l.chernoff(in, i+scanStep)
		isDip := here.Exponent < before.Exponent && here.Exponent <= after.Exponent
		if isDip || i == last {
			best = likelier(best, l.bottomOfDip(in, i))
		}
		before, here = here, after
	}
	return best
}

// timesToScan returns the numbers of the first and the last time of the coarse search.
func (l *Link) timesToScan(in input) (first, last int) {
	fastest := in.peak - l.rate // at which the backlog can grow
	if math.IsInf(fastest, 1) {
		// Packets can come at any rate, but a surge far above the link's rate is never their likeliest way.
		fastest = in.fluidPeak + 64*l.rate
	}
	longest := max(longestFill/(l.rate-in.mean), 4/fastest)
	scans := func(timePerByte float64) float64 { return math.Log2(timePerByte*l.rate) * timesPerOctave / scanStep }
	return scanStep * int(math.Floor(scans(1/fastest))), scanStep * int(math.Ceil(scans(longest)))
}

// bottomOfDip returns the least exponent near the i-th time, in steps that it halves.
func (l *Link) bottomOfDip(in input, i int) Result {
	best := l.chernoff(in, i)
	for step := scanStep / 2; step > 0; step /= 2 {
		for _, neighbour := range []int{i - step, i + step} {
			if r := l.chernoff(in, neighbour); r.Exponent < best.Exponent {
				best, i = r, neighbour
			}
		}
	}
	return best
}

func likelier(a, b Result) Result {
	if b.Exponent < a.Exponent {
		return b
	}
	return a
}
