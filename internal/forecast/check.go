package forecast

import (
	"math"
	"math/rand/v2"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/traces"
)

// Check is how well each half of a trace forecasts the other.
// Each half is scaled to the whole's mean rate, so that all three are at one load.
type Check struct {
	Probability float64
	// These are the backlogs of the first and of the second half, in bytes. Each forecast is from the other half.
	Forecast, Measured [2]float64
}

// Factor returns by how many times the worse of the two forecasts was off.
func (c *Check) Factor() float64 {
	factor := 1.0
	for half := range c.Forecast {
		// A backlog of 0 is taken as one of a byte, so that the factor stays finite.
		ratio := max(c.Forecast[half], 1) / max(c.Measured[half], 1)
		factor = max(factor, ratio, 1/ratio)
	}
	return factor
}

// checkOnHalves checks at the rarest power of ten that the whole trace shows, or else at 1%.
// A half seldom shows that by itself, so the check tries the methods that go beyond the data.
func checkOnHalves(whole *queue, random *rand.Rand) (*Check, error) {
	check := &Check{Probability: min(math.Pow(10, math.Ceil(math.Log10(whole.shown))), deepTail)}
	first, second := whole.trace.halves()
	for i, half := range []Trace{first, second} {
		scale := float64(whole.mean / half.Mean())
		q, err := measure(half, whole.rate/traces.Rate(scale), random)
		if err != nil {
			return nil, err
		}
		forecast := q.forecast(check.Probability)
		if forecast.Method == None {
			forecast.Bytes = q.byMultiscale(check.Probability)
		}
		check.Forecast[1-i] = scale * forecast.Bytes.Value
		check.Measured[i] = scale * q.level(check.Probability)
	}
	return check, nil
}

// Passed reports whether both forecasts were within 3 times.
func (c *Check) Passed() bool { return c.Factor() <= 3 }

// apply lets an interval reach at least as far up as the check was off. After a bad check it is rough, too.
// It is not widened downward: halves that differ speak for slow swings, and those only make a queue longer.
func (c *Check) apply(e *fit.Estimate) {
	e.High = max(e.High, e.Value*c.Factor())
	e.Rough = e.Rough || !c.Passed()
}
