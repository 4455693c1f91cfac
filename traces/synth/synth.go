// Package synth makes traces from models.
//
// A model is a plain value. Its Stream method returns the packets from time 0
// until a given end, drawn from a generator that the caller supplies. [Random]
// gives every flow a generator of its own, so that adding a flow to an
// experiment leaves the packets of the others unchanged.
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
	c.now, c.fraction = c.now+whole, nanoseconds-float64(whole)
	return true
}

func countOrEOF(n int) (int, error) {
	if n == 0 {
		return 0, io.EOF
	}
	return n, nil
}

func needs(model any, need string) error { return fmt.Errorf("%T needs %s", model, need) }

// invalid returns a stream that fails because a model's parameters are out of range.
func invalid(model any, need string) traces.Stream { return failing(needs(model, need)) }

func failing(err error) traces.Stream {
	return traces.StreamFunc(func([]traces.Packet) (int, error) { return 0, err })
}

func fork(rng *rand.Rand) *rand.Rand { return rand.New(rand.NewPCG(rng.Uint64(), rng.Uint64())) }

func positive(x float64) bool { return x > 0 && !math.IsInf(x, 0) }

func hasMean(law tail.Law) bool { return law != nil && positive(law.Mean()) }
