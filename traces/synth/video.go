package synth

import (
	"math"
	"math/rand/v2"

	"github.com/fairtail/fairtail/traces"
)

// Video is a long-range dependent, MPEG-like stream of frames.
//
// Frames come in groups of twelve, IBBPBBPBBPBB, with mean sizes 8 : 3 : 1 for
// I, P and B. Each group is multiplied by a lognormal scene activity with long
// memory, and each frame by a little noise. Like a two-pass encoder, the model
// then scales the whole film to Rate: with long memory, even hours of film
// would otherwise miss it by a tenth.
type Video struct {
	Rate            traces.Rate // mean, above 0
	FramesPerSecond float64     // above 0
	Hurst           float64     // of the scene activity, in (0.5, 1)
}

// groupOfPictures holds the relative sizes of the frames IBBPBBPBBPBB.
var groupOfPictures = [...]float64{8, 1, 1, 3, 1, 1, 3, 1, 1, 3, 1, 1}

const (
	sceneSpread   = 0.4  // standard deviation of the logarithm of the activity
	frameSpread   = 0.15 // the same for a frame's own noise
	unscaledBytes = 1e4  // a typical B frame in the first pass, large enough that rounding does not show
)

// Frames returns the frames before end, numbered as the given flow. Cut them with [traces.Segment].
func (v Video) Frames(flow int32, end traces.Time, rng *rand.Rand) traces.Stream {
	if !positive(float64(v.Rate)) || !positive(v.FramesPerSecond) || !(v.Hurst > 0.5 && v.Hurst < 1) {
		return invalid(v, "a rate and a frame rate above 0, and a Hurst parameter between 0.5 and 1")
	}
	seed1, seed2 := rng.Uint64(), rng.Uint64()
	var firstPass traces.Count
	// Neither the stream nor the function can fail.
	_ = traces.Each(v.unscaled(flow, end, seed1, seed2), func(frames []traces.Packet) error {
		for _, frame := range frames {
			firstPass.Packets++
			firstPass.Bytes += int64(frame.Bytes)
		}
		return nil
	})
	wanted := float64(v.Rate) * float64(firstPass.Packets) / v.FramesPerSecond
	return traces.Scale(v.unscaled(flow, end, seed1, seed2), wanted/float64(firstPass.Bytes))
}

// unscaled returns the frames before they are scaled to the rate. The same seeds give the same frames.
func (v Video) unscaled(flow int32, end traces.Time, seed1, seed2 uint64) traces.Stream {
	rng := rand.New(rand.NewPCG(seed1, seed2))
	scene := newLongMemory(v.Hurst, rng)
	var frame int64
	var activity float64
	return traces.StreamFunc(func(batch []traces.Packet) (n int, err error) {
		for ; n < len(batch) && float64(frame)*nanosecondsPerSecond/v.FramesPerSecond < float64(end); n++ {
			place := frame % int64(len(groupOfPictures))
			if place == 0 {
				activity = sceneSpread * scene.next(rng)
			}
			size := unscaledBytes * groupOfPictures[place] * math.Exp(activity+frameSpread*rng.NormFloat64())
			batch[n] = traces.Packet{Time: traces.FrameTime(frame, v.FramesPerSecond), Flow: flow, Bytes: int32(size)}
			frame++
		}
		return countOrEOF(n)
	})
}

// longMemory is a standard Gaussian sequence whose correlation at lag k falls as that of fractional Gaussian noise,
// H(2H−1)·k^(2H−2), up to k = 4^12. It is a sum of first-order autoregressions with the time scales 1/4, 1, 4, 16 and
// so on, so it need not store its past.
type longMemory [14]autoregression

// scaleRatio is how many times slower each autoregression of a longMemory is than the one before.
const scaleRatio = 4

// autoregression is the sequence value ← keep·value + noise·Z, with an independent standard normal Z at each step.
type autoregression struct{ value, keep, noise float64 }

func newLongMemory(hurst float64, rng *rand.Rand) *longMemory {
	// With d = 2 − 2H, a power is a mixture of exponentials: k^−d = ∫ exp(−k/τ)·τ^−d d(ln τ)/Γ(d). Taking ln τ in steps
	// of ln 4 gives the scale τ the variance H(2H−1)·τ^−d·ln 4/Γ(d). These variances form a geometric series. The
	// fastest scale gets what the series leaves of 1, and the slowest gets the rest of the series.
	decay := 2 - 2*hurst
	ratio := math.Pow(scaleRatio, -decay)
	remaining := 1.0 // the variance of this scale and the slower ones
	slower := min(hurst*(2*hurst-1)/math.Gamma(decay)*math.Log(scaleRatio)/(1-ratio), 1)
	var m longMemory
	for i := range m {
		if i == len(m)-1 {
			slower = 0
		}
		variance := remaining - slower
		remaining = slower
		slower *= ratio
		scale := math.Pow(scaleRatio, float64(i-1))
		m[i] = autoregression{
			value: math.Sqrt(variance) * rng.NormFloat64(),
			keep:  math.Exp(-1 / scale),
			noise: math.Sqrt(-variance * math.Expm1(-2/scale)), // √(variance·(1 − keep²)) keeps the variance steady
		}
	}
	return &m
}

func (m *longMemory) next(rng *rand.Rand) (sum float64) {
	for i := range m {
		m[i].value = m[i].keep*m[i].value + m[i].noise*rng.NormFloat64()
		sum += m[i].value
	}
	return sum
}
