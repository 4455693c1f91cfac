package capacity

import (
	"context"
	"fmt"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/internal/parallel"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/internal/predict"
	"github.com/fairtail/fairtail/replay/internal/simulate"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/traces"
	"github.com/fairtail/fairtail/traces/synth"
)

// maxVerified is about how many points of a region are simulated, at most.
const maxVerified = 40

// Verify simulates points on either side of the region's boundary as fluid, for as long as the scenario says.
func Verify(ctx context.Context, in *input.Input, r *result.Result) error {
	duration := traces.Time(in.Scenario.Capacity.Verify)
	if duration == 0 {
		return nil
	}
	multiplex, err := predict.MultiplexOf(in)
	if err != nil {
		return err
	}
	region := r.Region
	buffer := fluid.Buffer{Size: in.Link.Buffer.Size, Margin: region.Margin}
	seconds := duration.SecondsSince(0)
	chosen := evenlyChosen(region.Points)
	err = parallel.Each(ctx, chosen, func(point *result.RegionPoint) error {
		sources, err := fluidSources(multiplex, point.Sources, in.Scenario.Seed)
		if err != nil {
			return err
		}
		m, nearlyFull, err := simulate.Overflow(ctx, sources, in.Link.Rate-region.Light, buffer, duration)
		if err != nil {
			return err
		}
		arrived := float64(m.Bytes) + float64(region.Light)*seconds
		point.MeasuredOverflow = nearlyFull / seconds
		point.MeasuredLoss = m.LostBytes / max(arrived, 1)
		return nil
	})
	if err != nil {
		return err
	}
	warnOfMiss(r, chosen)
	return nil
}

// evenlyChosen returns every so many points inside the boundary, each with the one beyond it.
func evenlyChosen(points []result.RegionPoint) []*result.RegionPoint {
	every := (len(points)-1)/maxVerified + 1
	var chosen []*result.RegionPoint
	pair := -1
	for i := range points {
		if points[i].Inside {
			pair++
		}
		if pair%every == 0 {
			chosen = append(chosen, &points[i])
		}
	}
	return chosen
}

func fluidSources(multiplex predict.Multiplex, numbers []int, seed int64) ([]traces.Phases, error) {
	var all []traces.Phases
	for i, class := range multiplex.Classes {
		if numbers[i] == 0 {
			continue
		}
		onOff := synth.OnOff{Sources: numbers[i], Peak: traces.Rate(class.Peak), Active: class.Active, Idle: class.Idle}
		sources, err := onOff.Fluid(synth.Random(seed, multiplex.Names[i]))
		if err != nil {
			return nil, err
		}
		all = append(all, sources...)
	}
	return all, nil
}

// grossMiss is by what factor the simulated points inside a region must miss the target, on average, for a warning.
const grossMiss = 10

func warnOfMiss(r *result.Result, simulated []*result.RegionPoint) {
	target := r.Region.Target
	var inside, sum float64
	for _, point := range simulated {
		if !point.Inside {
			continue
		}
		inside++
		if target.Loss {
			sum += point.MeasuredLoss
		} else {
			sum += point.MeasuredOverflow
		}
	}
	if sum > grossMiss*inside*target.Limit {
		r.Warn(result.WarnTheory, fmt.Sprintf(
			"the simulated points inside the region come to %.2g on average, far above the target; "+
				"unless a longer --verify lowers that, admit fewer sources", sum/inside))
	}
}
