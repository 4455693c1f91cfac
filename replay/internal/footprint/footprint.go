// Package footprint knows how much memory each part of a job takes, and what a user can do to make it less.
//
// A job is refused on these figures, so each is a floor: it lies below the least that was measured for any
// input. What a job takes beyond them is caught while it runs. The package's tests measure them again.
package footprint

import (
	"fmt"
	"math/bits"
	"reflect"

	"github.com/fairtail/fairtail/internal/memory"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces/synth"
)

// A system is GPS or one scheduler. These are bytes.
const (
	perFlow         = 200
	perFlowInSystem = 180

	perFlowInEngine  = 200
	perFlowInReadout = 96

	perTrackedFlow         = 700
	perTrackedFlowInSystem = 800
	// usualTrackedFlow is far above the floor, since a flow's tails and bounds grow with the range of its backlog.
	usualTrackedFlow = 20_000

	perSource = 100 // of an on/off or Markov model

	// PerQueuedPacket is what a system takes for a packet that waits, and PerDeparture for one that has just left.
	PerQueuedPacket = 48
	PerDeparture    = 32

	// PerValue is one size or one gap. PerKeptPacket is both of them, or else the packet itself.
	PerValue      = 8
	PerKeptPacket = 16
)

const fewerFlows = "make fewer flows with --by or --class"

// Reading is the need of the flows while a trace is read, when their number is not yet known.
func Reading() memory.Need {
	// The table of flows is a few slices. The largest is under half of the whole, even once it has grown.
	return memory.Need{Kind: memory.Flows, Leap: 0.5, Cause: "the input's flows", Remedy: fewerFlows}
}

// Flows is the need of all flows, whether they are tracked or not.
func Flows(flows, systems int) memory.Need {
	return memory.Need{
		Kind:   memory.Flows,
		Bytes:  float64(flows) * float64(perFlow+systems*perFlowInSystem),
		Cause:  units.Count(flows, "flow"),
		Remedy: "make fewer flows with --by, --class or copies",
	}
}

// Engines returns the bytes that some systems allocate for their flows when they are made.
func Engines(flows, systems int) float64 { return float64(flows) * float64(systems) * perFlowInEngine }

// Section returns the bytes that a section of a replay may take, if so many packets wait for their turn and then all
// wait on the link. It is no floor, since it decides only how many sections are served at once.
func Section(flows, tracked, systems, packets int) float64 {
	const perSystem, perBusyFlowInSystem = 1 << 20, 200_000 // a timeline, and the bins of the quantiles
	measuring := float64(systems) * (perSystem + float64(tracked)*perBusyFlowInSystem)
	waiting := float64(packets)*PerKeptPacket + FinalBacklog(int64(packets), systems).Bytes
	return Engines(flows, systems) + measuring + waiting
}

// Readout returns the bytes of one system's figures for all flows. They take the place of its engine.
func Readout(flows int) float64 { return float64(flows) * perFlowInReadout }

// Result returns the bytes of a result's lists of flows and of their measurements.
func Result(flows, systems int) float64 {
	flow, measured := reflect.TypeFor[result.Flow]().Size(), reflect.TypeFor[result.Measured]().Size()
	return float64(flows) * float64(flow+uintptr(systems)*measured)
}

// TrackedFlows is what some flows need for being tracked. Their samples hold so many packets in all.
func TrackedFlows(flows, systems int, sampled int64) memory.Need {
	return memory.Need{
		Kind:   memory.TrackedFlows,
		Bytes:  float64(flows)*float64(perTrackedFlow+systems*perTrackedFlowInSystem) + float64(sampled)*PerKeptPacket,
		Usual:  float64(flows) * usualTrackedFlow,
		Cause:  units.Count(flows, "tracked flow"),
		Remedy: "track fewer with --track",
	}
}

// Backlog is the need of packets that wait in each system.
func Backlog(packets int64, systems int) memory.Need {
	return memory.Need{
		Kind:   memory.Backlog,
		Bytes:  float64(packets) * float64(systems) * PerQueuedPacket,
		Cause:  "a backlog of " + units.Count(packets, "packet"),
		Remedy: "lower the load, shorten the run with --duration, limit the queue with --buffer",
	}
}

// FinalBacklog is the need of the packets that still wait when the input ends, and which then all leave in one step.
func FinalBacklog(packets int64, systems int) memory.Need {
	need := Backlog(packets, systems)
	need.Bytes += float64(packets) * float64(systems) * PerDeparture
	need.Cause = fmt.Sprintf("a backlog that grows to %s or more", units.Count(packets, "packet"))
	return need
}

// Kept counts what a fit keeps of its input.
type Kept struct {
	Input         int64 // all packets
	Values        int64 // in all samples, each a size and a gap
	LargestSample int64
	Packets       int64 // for the forecasts
}

// Fit is the need of a fit. Its steps come one after the other, so it is that of the larger.
func Fit(kept Kept) memory.Need {
	// The laws take at least one more copy of a sample's values.
	laws := PerKeptPacket*float64(kept.Values) + PerValue*float64(kept.LargestSample)
	forecasts := PerKeptPacket * float64(kept.Packets)
	return memory.Need{
		Kind:   memory.Values,
		Bytes:  max(laws, forecasts),
		Cause:  "the values kept to fit " + units.Count(kept.Input, "packet") + " or more",
		Remedy: "fit a part of the input with --duration",
	}
}

// Samples is the need of the numbers in a file. While they are read, give 0 for how many they are.
func Samples(values int) memory.Need {
	need := memory.Need{Kind: memory.Values, Remedy: "fit a part of the file"}
	if values == 0 {
		need.Cause = "the values kept of the file"
		need.Leap = SliceGrowth
		need.Uncancellable = true
		return need
	}
	need.Cause = "the " + units.Count(values, "value") + " kept of the file"
	need.Bytes = 2 * PerValue * float64(values) // each estimator makes a copy
	return need
}

// SliceGrowth is by what factor append enlarges a long slice. The old one is held until it has been copied.
const SliceGrowth = 1.25

// Models is the need of a scenario's models while they are played for some seconds.
func Models(s *scenario.Scenario, seconds float64) memory.Need {
	var sources int
	var noise, transform float64
	for _, flow := range s.Flows {
		copies := max(flow.Copies, 1)
		switch {
		case flow.OnOff != nil:
			sources += copies * flow.OnOff.Sources
		case flow.Markov != nil:
			sources += copies * flow.Markov.Sources
		case flow.FGN != nil && flow.FGN.Interval > 0:
			row := noiseRow(seconds / flow.FGN.Interval.Seconds())
			noise += float64(copies) * row
			transform = max(transform, 4*row) // the tables and the spectrum, for one copy at a time
		}
	}
	need := memory.Need{Kind: memory.Models, Bytes: float64(sources)*perSource + noise + transform}
	switch {
	case noise > float64(sources)*perSource:
		need.Cause = "the noise of the fgn models"
		need.Remedy = "lengthen their interval, shorten the run with --duration"
	case sources > 0:
		need.Cause = units.Count(sources, "source")
		need.Remedy = "use fewer sources"
	}
	return need
}

// noiseRow returns the bytes of the row in which [synth.Noise] makes and keeps some values.
func noiseRow(values float64) float64 {
	if values < 2 || values > synth.MaxNoise {
		return 0 // too many are refused for a reason of their own
	}
	length := 2 << bits.Len(uint(values)-1)
	return PerValue * float64(length)
}
