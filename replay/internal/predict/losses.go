package predict

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/replay/internal/model"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/theory"
	"github.com/fairtail/fairtail/theory/overflow"
)

// addLosses adds the results on a shared finite buffer, after Jelenković and Momčilović, "Finite buffer
// queue with generalized processor sharing and heavy-tailed input processes" and "Capacity Regions for
// Network Multiplexers with Heavy-Tailed Fluid On-Off Sources".
func (e *evaluator) addLosses() {
	const names = "overflow, loss_rate"
	link, first := &e.in.Link, model.OnOff(e.in.Spec(0))
	switch {
	case link.Buffer.Size == 0:
		e.unmet(&e.r.Link, names, theory.Unmet("the link has no shared finite buffer"))
	case link.FlowLimits:
		e.unmet(&e.r.Link, names, theory.Unmet("some flows have limits of their own"))
	case !link.Stable():
		e.unmet(&e.r.Link, names, theory.Unmet("the load is not below 1"))
	case len(e.in.Flows) == 1 && first != nil && first.Count == 1:
		e.addLossOfOneSource(first.Source)
	default:
		if err := e.addOverflow(); err != nil {
			e.unmet(&e.r.Link, "overflow", err)
		}
		e.addLossOfEachFlow()
	}
}

func (e *evaluator) addLossOfOneSource(source theory.Source) {
	full, loss, err := overflow.Alone(source, float64(e.in.Link.Rate), e.in.Link.Buffer.Size)
	if err != nil {
		e.unmet(&e.r.Link, "full, loss_rate", err)
		return
	}
	e.addFigure(&e.r.Link, figure{name: "full", value: full, measured: timeFull})
	e.addFigure(&e.r.Flows[0], figure{name: "loss_rate", value: loss, measured: e.lossRate})
}

func (e *evaluator) addLossOfEachFlow() {
	link := &e.in.Link
	if link.Buffer.Drop != fluid.DropLongest {
		e.unmet(&e.r.Link, "each flow's loss_rate", theory.Unmet("arrivals are dropped, and not the longest queue's"))
		return
	}
	flows := make([]overflow.Neighbour, len(e.in.Flows))
	for i := range flows {
		flow := &e.in.Flows[i]
		class := model.OnOff(e.in.Spec(i))
		flows[i] = overflow.Neighbour{Mean: float64(flow.MeanRate), Weight: flow.Weight, Class: class}
	}
	for _, i := range e.in.Tracked {
		loss, err := overflow.UnderGPS(flows, i, float64(link.Rate), link.Buffer.Size)
		if err != nil {
			e.unmet(&e.r.Flows[i], "loss_rate", err)
			continue
		}
		e.addFigure(&e.r.Flows[i], figure{name: "loss_rate", value: loss, measured: e.lossRate})
	}
}

// addOverflow adds the overflow and the loss of the whole link, or returns why their asymptote does not apply.
func (e *evaluator) addOverflow() error {
	m, err := MultiplexOf(e.in)
	if err != nil {
		return err
	}
	rate, size := float64(e.in.Link.Rate)-m.Light, e.in.Link.Buffer.Size
	low, high, err := overflow.Estimate(m.Classes, rate, size)
	if err != nil {
		return err
	}
	if crowd, _ := overflow.Crowd(m.Classes, rate, size); high.Crowded(crowd) {
		return theory.Unmet("the buffer is too small for the asymptote: "+
			"shorter periods of more sources overflow it for at least about %.1g of the time", crowd)
	}
	if high.Cause == nil {
		return theory.Unmet(
			"the power-law sources cannot exceed the link, so overflow is rarer than any power of the buffer")
	}
	if overflow.Noisy(m.Classes) {
		e.r.Warn(result.WarnTheory,
			"the sources are so many that the asymptote of overflow and loss may be far too low; check it by replay")
	}
	if low.LogOverflow == high.LogOverflow {
		e.addAsymptote(m, high, "")
		return nil
	}
	e.addAsymptote(m, high, "some sources' rate equals the link's, so this is the high end of a bracket")
	e.addAsymptote(m, low, "the low end of that bracket")
	return nil
}

func (e *evaluator) addAsymptote(m Multiplex, a overflow.Asymptote, note string) {
	if math.IsInf(a.LogOverflow, -1) {
		return
	}
	// Only fluid can keep a buffer exactly full.
	what, measured := "the time exactly full", timeFull
	if !a.Full || e.in.LargestPacket > 0 {
		what, measured = fmt.Sprintf("the time within K = %g B of full", e.in.Link.Buffer.Margin), timeNearlyFull
	}
	notes := slices.DeleteFunc([]string{note, m.Cause(a), what}, func(part string) bool { return part == "" })
	link := &e.r.Link
	lostPart := a.Loss() / float64(link.MeanRate)
	overflowNote := strings.Join(notes, "; ")
	e.addFigure(link, figure{name: "overflow", note: overflowNote, value: a.Overflow(), measured: measured})
	e.addFigure(link, figure{name: "loss_rate", note: note, value: a.Loss(), measured: e.lossRate})
	e.addFigure(link, figure{name: "loss_probability", note: note, value: lostPart, measured: lossProbability})
}

func timeFull(m *result.Measured) float64 {
	use, _ := m.BufferUse()
	return use.Full
}

func timeNearlyFull(m *result.Measured) float64 {
	use, _ := m.BufferUse()
	return use.NearlyFull
}

func (e *evaluator) lossRate(m *result.Measured) float64 { return m.LostBytes / e.r.Window }

func lossProbability(m *result.Measured) float64 { return m.LostBytes / float64(max(m.Bytes, 1)) }
