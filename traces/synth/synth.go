package synth

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"math/rand/v2"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

const nanosecondsPerSecond = 1e9

// Random returns the generator that belongs to a seed and a name.
func Random(seed int64, name string) *rand.Rand {
	sum := sha256.Sum256(append(binary.LittleEndian.AppendUint64(nil, uint64(seed)), name...))
	return rand.New(rand.NewPCG(binary.LittleEndian.Uint64(sum[:]), binary.LittleEndian.Uint64(sum[8:])))
}

// clock adds up gaps without rounding them to nanoseconds, and stops at end.
type clock struct {
	now, end traces.Time
	fraction float64 // of a nanosecond
}

// advance moves on by the given nanoseconds, and reports whether it is still before the end.
func (c *clock) advance(nanoseconds float64) bool {
	nanoseconds += c.fraction
	if !(nanoseconds < float64(c.end-c.now)) {
		c.now = c.end
		return false
	}
	whole := traces.Time(nanoseconds)
	c.now += whole
	c.fraction = nanoseconds - float64(whole)
	return true
}

func countOrEOF(n int) (int, error) {
	if n == 0 {
		return 0, io.EOF
	}
	return n, nil
}

// needs returns the error of a model whose parameters are out of range.
func needs(model any, need string) error { return fmt.Errorf("%T needs %s", model, need) }

// invalid returns a stream that fails because a model's parameters are out of range.
func invalid(model any, need string) traces.Stream { return failing(needs(model, need)) }

func failing(err error) traces.Stream {
	return traces.StreamFunc(func([]traces.Packet) (int, error) { return 0, err })
}

// fork returns a new generator that is seeded from rng, so that one source's draws do not depend on another's.
func fork(rng *rand.Rand) *rand.Rand { return rand.New(rand.NewPCG(rng.Uint64(), rng.Uint64())) }

// positive reports whether x is above 0 and finite.
func positive(x float64) bool { return x > 0 && !math.IsInf(x, 0) }

func hasMean(law tail.Law) bool { return law != nil && positive(law.Mean()) }
