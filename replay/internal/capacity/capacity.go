// Package capacity finds how many on/off sources of each class a link with a shared buffer can take.
//
// [Find] traces the boundary of that region, by the many-sources figures or by the asymptote of Jelenković and
// Momčilović, "Capacity Regions for Network Multiplexers with Heavy-Tailed Fluid On-Off Sources". [Verify] simulates
// points along it.
package capacity

import (
	"cmp"
	"context"
	"errors"
	"fmt"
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

// Scenario checks that a scenario has a region, and returns a copy that has a target and a method.
func Scenario(s *scenario.Scenario) (*scenario.Scenario, error) {
	if s.Link.Rate == 0 || s.Link.Buffer == 0 {
		return nil, s.Fault("link", errors.New(
			"a capacity region is that of one rate and one buffer; give both, such as --rate 10Mbit --buffer 1MB"))
	}
	s = s.Clone()
	if s.Capacity.Loss == 0 {
		s.Capacity.Overflow = cmp.Or(s.Capacity.Overflow, DefaultOverflow)
	}
	s.Capacity.Method = cmp.Or(s.Capacity.Method, scenario.MethodCautious)
	return s, nil
}

// Find returns a result with the region. Its classes are the flows of on/off sources with power-law active periods.
func Find(ctx context.Context, in *input.Input) (*result.Result, error) {
	if in.Link.FlowLimits {
		return nil, in.Scenario.Fault("link",
			errors.New("a capacity region is that of one shared buffer; remove the flows' limits"))
	}
	r := in.NewResult()
	// Those warnings are about the scenario's own numbers of sources, which the region does not depend on.
	r.Warnings, r.WarningCodes = nil, nil
	err := addRegion(ctx, in, r)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		return nil, in.Scenario.Fault("flows", fmt.Errorf(
			"%w; a capacity region needs on/off sources with Pareto active periods, and only light traffic beside them",
			err))
	}
	return r, nil
}

func addRegion(ctx context.Context, in *input.Input, r *result.Result) error {
	multiplex, err := predict.MultiplexOf(in)
	if err != nil {
		return err
	}
	settings, link := in.Scenario.Capacity, in.Scenario.Link
	region := &result.Region{
		Classes: multiplex.Names,
		Target:  overflow.Target{Limit: cmp.Or(settings.Loss, settings.Overflow), Loss: settings.Loss > 0},
		Method:  settings.Method,
		Light:   traces.Rate(multiplex.Light),
		Margin:  cmp.Or(float64(link.Margin), input.FluidMargin(link.Buffer)),
	}
	light := lightTrafficOf(in)
	m := newMultiplexer(in, multiplex, light, region)
	boundary, err := m.boundary(ctx)
	if err != nil {
		return err
	}
	points, err := m.pointsAlong(ctx, boundary)
	if err != nil {
		return err
	}
	for _, p := range points {
		region.Points = append(region.Points, p.RegionPoint)
	}
	region.Own = m.ownPoint(boundary)
	r.Region = region
	if len(points) == 0 {
		// The warnings are then about the light traffic alone.
		none, _ := m.point(make([]int, len(m.Classes)))
		points = append(points, none)
	}
	warn(r, points, light)
	return nil
}

// pointsAlong returns each point of a boundary, and after it the one with a further source of the last class.
func (m multiplexer) pointsAlong(ctx context.Context, boundary [][]int) ([]point, error) {
	var points []point
	for _, most := range boundary {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if p, ok := m.point(most); ok {
			p.Inside = true
			points = append(points, p)
		}
		oneMore := slices.Clone(most)
		oneMore[len(oneMore)-1]++
		if p, ok := m.point(oneMore); ok {
			points = append(points, p)
		}
	}
	return points, nil
}

// ownPoint returns the point of the scenario's own numbers of sources, or nil if their load is not below 1.
func (m multiplexer) ownPoint(boundary [][]int) *result.RegionPoint {
	var own []int
	for _, class := range m.Classes {
		own = append(own, class.Count)
	}
	p, ok := m.point(own)
	if !ok {
		return nil
	}
	if m.method == scenario.MethodAsymptote {
		p.Inside = slices.ContainsFunc(boundary, func(most []int) bool {
			return slices.EqualFunc(own, most, func(own, most int) bool { return own <= most })
		})
	} else {
		// A thinned boundary can pass the point by, so it is tested by itself.
		p.Inside = m.region().Contains(own)
	}
	return &p.RegionPoint
}
