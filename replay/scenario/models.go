package scenario

import (
	"errors"
	"fmt"
	"time"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// These types hold the keys of the models. Package traces/synth generates their packets.

// Steady is a model with nothing but a rate: Poisson, or constant.
type Steady struct {
	Rate   traces.Rate `key:"rate,required,positive"`
	Packet traces.Size `key:"packet,positive,packet"`
}

// OnOff is a sum of sources that are active and idle in turn.
type OnOff struct {
	Sources int         `key:"sources,positive"` // default 1
	Peak    traces.Rate `key:"peak,required,positive"`
	Packet  traces.Size `key:"packet,positive,packet"`
	Active  *Period     `key:"active,required"`
	Idle    *Period     `key:"idle,required"`
}

// Markov is a sum of sources whose rates follow a Markov chain.
type Markov struct {
	Sources int           `key:"sources,positive"` // default 1
	Rates   []traces.Rate `key:"rates,required,natural"`
	// Transitions[i][j] is how many times a second the chain goes from state i to state j. The diagonal is ignored.
	Transitions [][]float64 `key:"transitions,required"`
	Packet      traces.Size `key:"packet,positive,packet"`
}

// Chain returns the chain of one source.
func (m *Markov) Chain() (*tail.Chain, error) {
	rates := make([]float64, len(m.Rates))
	for i, rate := range m.Rates {
		rates[i] = float64(rate)
	}
	return tail.NewChain(rates, m.Transitions)
}

func (m *Markov) check() (key string, err error) {
	_, err = m.Chain()
	return "transitions", err
}

// Bursts sends bursts, each of which arrives at one instant. All sizes and gaps are drawn independently.
type Bursts struct {
	Size *Amount     `key:"size,required"`
	Gap  *Period     `key:"gap,required"`
	MTU  traces.Size `key:"mtu,positive,packet"`
}

// FGN sends an amount in every interval. The amounts are fractional Gaussian noise:
// normally distributed, and with long memory if Hurst is above 0.5.
type FGN struct {
	Rate      traces.Rate   `key:"rate,required,positive"`
	Deviation traces.Rate   `key:"deviation,required,positive"` // of the rate over one interval
	Hurst     float64       `key:"hurst,required,positive"`
	Interval  time.Duration `key:"interval,required,positive"`
	MTU       traces.Size   `key:"mtu,positive,packet"`
}

func (f *FGN) check() (key string, err error) {
	if f.Hurst >= 1 {
		return "hurst", fmt.Errorf("%v is no Hurst parameter; give a value between 0 and 1", f.Hurst)
	}
	return "", nil
}

// Video is long-range dependent, MPEG-like video.
type Video struct {
	Rate  traces.Rate `key:"rate,required,positive"`
	FPS   float64     `key:"fps,positive"`
	Hurst float64     `key:"hurst,positive"`
	MTU   traces.Size `key:"mtu,positive,packet"`
}

func (v *Video) check() (key string, err error) {
	if v.Hurst != 0 && (v.Hurst <= 0.5 || v.Hurst >= 1) {
		return "hurst", fmt.Errorf("%v is no long memory; give a value between 0.5 and 1", v.Hurst)
	}
	return "", nil
}

// WB is a flow that is known only by its mean rate, and a Weibull bound on its backlog Q
// when it is served alone at its share:
//
//	P{Q > x} ≤ C·exp(−η·x^ν)
//
// Admission needs only the rate and ν.
type WB struct {
	Rate traces.Rate `key:"rate,required,positive"`
	C    float64     `key:"c,positive"`
	Eta  float64     `key:"eta,positive"`
	Nu   float64     `key:"nu,required,positive,fraction"`
	Unit ingest.Unit `key:"unit"` // of the backlog, for η; default bytes
}

func (w *WB) check() (key string, err error) {
	if (w.C == 0) != (w.Eta == 0) {
		return "c", errors.New("c and eta belong together; give both, or neither")
	}
	return "", nil
}

// Bound returns the bound for bytes. Its C is 0 if only ν is given.
func (w *WB) Bound() tail.WB { return inBytes(tail.WB{C: w.C, Eta: w.Eta, Nu: w.Nu}, w.Unit) }

// inBytes converts a bound whose x is in the given unit.
func inBytes(bound tail.WB, unit ingest.Unit) tail.WB {
	if unit == ingest.Bits {
		return bound.Scaled(1. / 8)
	}
	return bound
}

// WBB is a flow that is known only by its Weibull-bounded burstiness. For the amount A
// that it sends in any interval of length t,
//
//	P{A > ρ·t + x} ≤ C·exp(−μ·x^ν)
//
// Rate is ρ, and is also taken for the flow's mean rate.
type WBB struct {
	Rate traces.Rate `key:"rate,required,positive"`
	C    float64     `key:"c,required,positive"`
	Mu   float64     `key:"mu,required,positive"`
	Nu   float64     `key:"nu,required,positive,fraction"`
	Unit ingest.Unit `key:"unit"` // of a burst, for μ; default bytes
}

// Bound returns the bound on a burst in bytes.
func (w *WBB) Bound() tail.WB { return inBytes(tail.WB{C: w.C, Eta: w.Mu, Nu: w.Nu}, w.Unit) }
