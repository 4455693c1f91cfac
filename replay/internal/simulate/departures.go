package simulate

import (
	"cmp"
	"slices"

	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/traces"
)

// lastDepartures follows when each flow's latest packet left one system.
type lastDepartures struct {
	start   traces.Time
	seconds []float64 // since start, by flow; 0 until a packet has left
}

func newLastDepartures(in *input.Input) *lastDepartures {
	return &lastDepartures{start: in.Start, seconds: make([]float64, len(in.Flows))}
}

func (l *lastDepartures) add(departures []traces.Departure) {
	for i := range departures {
		if d := &departures[i]; d.Delay != traces.Dropped {
			l.seconds[d.Flow] = d.Time.SecondsSince(l.start) + d.Delay
		}
	}
}

func (l *lastDepartures) append(later *lastDepartures) {
	for flow, seconds := range later.seconds {
		l.seconds[flow] = cmp.Or(seconds, l.seconds[flow])
	}
}

// addTo gives the flows and the link their last departures in the system at a place, counted from the first arrival.
func (l *lastDepartures) addTo(r *result.Result, place int, firstArrival traces.Time) {
	idle := firstArrival.SecondsSince(l.start)
	set := func(m *result.Measured, seconds float64) {
		// GPS sends parts of the packets that it loses, and those have no departure.
		if m.System != result.GPS || m.LostBytes == 0 {
			m.LastDeparture = max(seconds-idle, 0)
		}
	}
	for flow, seconds := range l.seconds {
		set(&r.Flows[flow].Measured[place], seconds)
	}
	set(&r.Link.Measured[place], slices.Max(l.seconds))
}
