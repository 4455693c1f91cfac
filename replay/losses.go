package replay

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/theory"
	"github.com/fairtail/fairtail/theory/overflow"
)

// multiplex is a scenario's flows as the results on overflow take them.
type multiplex struct {
	names   []string // of the classes
	classes []overflow.Class
	light   float64 // the mean rate of all else
	err     error   // why that is not known to be light
}

func (p *plan) multiplex(r *Result) (m multiplex) {
	places := make(map[*scenario.Flow]int)
	for i := range r.Flows {
		spec := p.spec(i)
		if class := classOf(spec); class != nil {
			if _, power := theory.PowerShape(class.Active); power {
				if at, known := places[spec]; known {
					m.classes[at].Count += class.Count
				} else {
					places[spec], m.names, m.classes = len(m.classes), append(m.names, spec.Name), append(m.classes, *class)
				}
				continue
			}
		}
		m.light += float64(r.Flows[i].MeanRate)
		if _, heavy := heavyOf(spec, 0); heavy || spec.Trace != nil {
			m.err = theory.Unmet("the flow %s is no on/off source, and not known to be lighter than a power law", r.Flows[i].Name)
		}
	}
	if len(m.classes) == 0 {
		m.err = theory.Unmet("no flow is on/off sources with power-law active periods")
	}
	return m
}

// cause names the sources that overflow the buffer.
func (m multiplex) cause(a overflow.Asymptote) string {
	var parts []string
	for k, n := range a.Cause {
		if n > 0 {
			parts = append(parts, fmt.Sprintf("%d of %s", n, m.names[k]))
		}
	}
	return fmt.Sprintf("caused by long active periods of %s, and goes as buffer^%.3g", strings.Join(parts, " and "), -a.Exponent)
}

// addLosses adds the results on a shared finite buffer.
func (t *theorist) addLosses() {
	const names = "overflow, loss_rate"
	link, size := &t.r.Link, float64(t.scenario.Link.Buffer)
	switch {
	case size == 0:
		t.unmet(link, theory.Unmet("the link has no shared finite buffer"), names)
		return
	case slices.ContainsFunc(t.r.Flows, func(f Flow) bool { return f.Limit > 0 }):
		t.unmet(link, theory.Unmet("some flows have limits of their own"), names)
		return
	case !t.r.Stable():
		t.unmet(link, theory.Unmet("the load is not below 1"), names)
		return
	}
	if class := classOf(t.spec(0)); len(t.r.Flows) == 1 && class != nil && class.Count == 1 {
		if full, loss, err := overflow.Alone(class.Source, float64(t.r.Rate), size); !t.unmet(link, err, "full, loss_rate") {
			t.addFigure(link, Bound{Name: "full", Kind: KindAsymptotic, System: GPS}, size, full, func(m Measured) float64 { return m.Full })
			t.addFigure(&t.r.Flows[0], Bound{Name: "loss_rate", Kind: KindAsymptotic, System: GPS}, size, loss, t.lossRate)
		}
		return
	}
	t.addOverflow(size)
	if t.scenario.Link.Drop != fluid.DropLongest {
		t.unmet(link, theory.Unmet("arrivals are dropped, and not the longest queue's"), "each flow's loss_rate")
		return
	}
	flows := make([]overflow.Neighbour, len(t.r.Flows))
	for i := range flows {
		flows[i] = overflow.Neighbour{Mean: float64(t.r.Flows[i].MeanRate), Weight: t.r.Flows[i].Weight, Class: classOf(t.spec(i))}
	}
	for _, i := range t.largestTracked {
		if loss, err := overflow.UnderGPS(flows, i, float64(t.r.Rate), size); !t.unmet(&t.r.Flows[i], err, "loss_rate") {
			t.addFigure(&t.r.Flows[i], Bound{Name: "loss_rate", Kind: KindAsymptotic, System: GPS}, size, loss, t.lossRate)
		}
	}
}

func (t *theorist) addOverflow(size float64) {
	link, m := &t.r.Link, t.multiplex(t.r)
	if t.unmet(link, m.err, "overflow") {
		return
	}
	low, high, err := overflow.Estimate(m.classes, float64(t.r.Rate)-m.light, size)
	if crowd, _ := overflow.Crowd(m.classes, float64(t.r.Rate)-m.light, size); err == nil && high.Crowded(crowd) {
		err = theory.Unmet("the buffer is too small for the asymptote: shorter periods of more sources overflow it for at least about %.1g of the time", crowd)
	} else if err == nil && high.Cause == nil {
		err = theory.Unmet("the power-law sources cannot exceed the link, so overflow is rarer than any power of the buffer")
	}
	if t.unmet(link, err, "overflow") {
		return
	}
	sides := []struct {
		overflow.Asymptote
		note string
	}{{high, "some sources' rate equals the link's, so this is the high end of a bracket; "}, {low, "the low end of that bracket; "}}
	if low.LogOverflow == high.LogOverflow {
		sides, sides[0].note = sides[:1], ""
	}
	if overflow.Noisy(m.classes) {
		t.r.Warnings = append(t.r.Warnings, "the sources are so many that the asymptote of overflow and loss may be far too low; check it by replay")
	}
	for _, a := range sides {
		if math.IsInf(a.LogOverflow, -1) {
			continue
		}
		add := func(name, note string, value float64, read func(Measured) float64) {
			t.addFigure(link, Bound{Name: name, Kind: KindAsymptotic, System: GPS, Note: strings.TrimSuffix(a.note+note, "; ")}, size, value, read)
		}
		if a.Full && t.largest == 0 {
			add("overflow", m.cause(a.Asymptote)+"; the time exactly full", a.Overflow(), func(m Measured) float64 { return m.Full })
		} else {
			add("overflow", fmt.Sprintf("%s; the time within K = %g B of full", m.cause(a.Asymptote), t.buffer().Margin), a.Overflow(), func(m Measured) float64 { return m.NearlyFull })
		}
		add("loss_rate", "", a.Loss(), t.lossRate)
		add("loss_probability", "", a.Loss()/float64(link.MeanRate), func(m Measured) float64 { return m.LostBytes / float64(max(m.Bytes, 1)) })
	}
}
