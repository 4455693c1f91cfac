package capacity

import (
	"github.com/fairtail/fairtail/internal/manysources"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/internal/model"
	"github.com/fairtail/fairtail/theory"
)

// lightTraffic is the flows that are no class. They are on the link at every point of the region.
type lightTraffic struct {
	manysources.Background
	onOffNames []string
	// smoothed names the flows that vary, but in a way that the formulas do not know. They count as constant.
	smoothed []string
}

func lightTrafficOf(in *input.Input) lightTraffic {
	var light lightTraffic
	onOffAt, poissonAt := make(map[int]int), make(map[int]int) // by a flow's entry, so that its copies are joined
	for i, flow := range in.Flows {
		spec, entry, rate := in.Spec(i), in.Entry(i), float64(flow.MeanRate)
		switch {
		case spec.OnOff != nil:
			class := model.OnOff(spec)
			if _, isClass := theory.PowerShape(class.Active); isClass {
				continue
			}
			if at, known := onOffAt[entry]; known {
				light.OnOff[at].Count += class.Count
				continue
			}
			onOffAt[entry] = len(light.OnOff)
			light.OnOff = append(light.OnOff, *class)
			light.onOffNames = append(light.onOffNames, spec.Name)
		case spec.Poisson != nil:
			if at, known := poissonAt[entry]; known {
				light.Poisson[at].Rate += rate
				continue
			}
			poissonAt[entry] = len(light.Poisson)
			light.Poisson = append(light.Poisson, manysources.Poisson{Rate: rate, Packet: float64(spec.Poisson.Packet)})
		case spec.Constant != nil:
			light.Constant += rate
		default:
			light.Constant += rate
			light.smoothed = append(light.smoothed, flow.Name)
		}
	}
	return light
}
