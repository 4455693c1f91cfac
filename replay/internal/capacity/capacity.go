// Package capacity finds how many on/off sources of each class a link with a shared buffer can take.
//
// [Find] traces the boundary of that region by the asymptote of Jelenković and Momčilović, "Capacity Regions
// for Network Multiplexers with Heavy-Tailed Fluid On-Off Sources". [Verify] simulates points along it.
package capacity

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/internal/predict"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/theory/overflow"
	"github.com/fairtail/fairtail/traces"
)

// DefaultOverflow is the target of a region that is given none.
const DefaultOverflow = 1e-6

// Scenario checks that a scenario has a region, and returns a copy that has a target.
func Scenario(s *scenario.Scenario) (*scenario.Scenario, error) {
	if s.Link.Rate == 0 || s.Link.Buffer == 0 {
		return nil, s.Fault("link", errors.New(
			"a capacity region is that of one rate and one buffer; give both, such as --rate 10Mbit --buffer 1MB"))
	}
	s = s.Clone()
	if s.Capacity.Loss == 0 {
		s.Capacity.Overflow = cmp.Or(s.Capacity.Overflow, DefaultOverflow)
	}
	return s, nil
}

// Find returns a result with the region. Its classes are the flows of on/off sources with power-law active periods.
func Find(in *input.Input) (*result.Result, error) {
	if in.Link.FlowLimits {
		return nil, in.Scenario.Fault("link",
			errors.New("a capacity region is that of one shared buffer; remove the flows' limits"))
	}
	r := in.NewResult()
	// Those warnings are about the scenario's own numbers of sources, which the region does not depend on.
	r.Warnings, r.WarningCodes = nil, nil
	if err := addRegion(in, r); err != nil {
		return nil, in.Scenario.Fault("flows", fmt.Errorf(
			"%w; a capacity region needs on/off sources with Pareto active periods, and only light traffic beside them",
			err))
	}
	return r, nil
}

func addRegion(in *input.Input, r *result.Result) error {
	multiplex, err := predict.MultiplexOf(in)
	if err != nil {
		return err
	}
	m := newMultiplexer(in, multiplex)
	target, link := in.Scenario.Capacity, in.Scenario.Link
	region := &result.Region{
		Classes: multiplex.Names,
		Target:  overflow.Target{Limit: cmp.Or(target.Loss, target.Overflow), Loss: target.Loss > 0},
		Light:   traces.Rate(multiplex.Light),
		Margin:  cmp.Or(float64(link.Margin), input.FluidMargin(link.Buffer)),
	}
	boundary, err := m.link.Region(region.Target)
	if err != nil {
		return err
	}
	for _, most := range boundary {
		oneMore := slices.Clone(most)
		oneMore[len(oneMore)-1]++
		for _, point := range []*result.RegionPoint{m.point(most, true), m.point(oneMore, false)} {
			if point != nil {
				region.Points = append(region.Points, *point)
			}
		}
	}
	own := m.ownSources()
	coversOwn := func(most []int) bool {
		return slices.EqualFunc(own, most, func(own, most int) bool { return own <= most })
	}
	region.Own = m.point(own, slices.ContainsFunc(boundary, coversOwn))
	r.Region = region
	m.warnOfCrowds(r)
	return nil
}

// multiplexer evaluates the asymptote for any numbers of sources.
type multiplexer struct {
	predict.Multiplex
	link overflow.Multiplexer
}

func newMultiplexer(in *input.Input, multiplex predict.Multiplex) multiplexer {
	link := overflow.Multiplexer{Rate: float64(in.Link.Rate), Buffer: in.Link.Buffer.Size, Light: multiplex.Light}
	for _, class := range multiplex.Classes {
		link.Sources = append(link.Sources, class.Source)
	}
	return multiplexer{Multiplex: multiplex, link: link}
}

func (m multiplexer) ownSources() []int {
	var sources []int
	for _, class := range m.Classes {
		sources = append(sources, class.Count)
	}
	return sources
}

// leastShown stands for what is smaller still, since 0 means that the sources cannot exceed the link.
const leastShown = 1e-300

// point returns nil if the asymptote does not apply, as at a load of 1 or more.
func (m multiplexer) point(sources []int, inside bool) *result.RegionPoint {
	asymptote, loss, err := m.link.At(sources)
	if err != nil {
		return nil
	}
	point := &result.RegionPoint{
		Sources:          sources,
		Inside:           inside,
		Overflow:         asymptote.Overflow(),
		Loss:             loss,
		MeasuredOverflow: math.NaN(),
		MeasuredLoss:     math.NaN(),
	}
	if asymptote.Cause != nil {
		point.Cause = m.Cause(asymptote)
	}
	if crowd, crowdLoss := m.link.CrowdAt(sources); asymptote.Crowded(crowd) {
		point.Overflow, point.Loss = crowd, crowdLoss
		point.Crowded = true
		point.Cause = "caused by many sources at once, so these figures are rough and low"
	}
	if asymptote.Cause != nil {
		point.Overflow = max(point.Overflow, leastShown)
		point.Loss = max(point.Loss, leastShown)
	}
	return point
}

func (m multiplexer) warnOfCrowds(r *result.Result) {
	classes := slices.Clone(m.Classes)
	var doubtful int
	for _, point := range r.Region.Points {
		for i, sources := range point.Sources {
			classes[i].Count = sources
		}
		if point.Crowded || overflow.Noisy(classes) {
			doubtful++
		}
	}
	if doubtful > 0 {
		r.Warn(result.WarnTheory, fmt.Sprintf(
			"at %d of %d points the sources are so many that their swings overflow the buffer "+
				"more often than predicted, perhaps a hundred times; "+
				"the true region may be smaller, so check it with --verify",
			doubtful, len(r.Region.Points)))
	}
}
