// Package model translates a scenario's models of traffic: into generators of package synth, and into
// the terms of package theory. A new model needs a case in [GeneratorOf], and in [Nu] if it has long memory.
//
// Every function takes a flow of a resolved scenario.
package model

import (
	"math/rand/v2"

	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
	"github.com/fairtail/fairtail/traces/synth"
)

// Generator makes a model's traffic.
type Generator struct {
	MeanRate traces.Rate
	// Draw returns packets or frames from time 0 until end. It is nil for a flow of nothing but parameters.
	Draw func(flow int32, end traces.Time, random *rand.Rand) traces.Stream
	// Frames means that Draw returns frames, which are yet to be cut into packets.
	Frames bool
	// Packet is the size of its largest packet.
	Packet int32
	// Fluid returns the same sources as rates. It is nil unless the model can flow as fluid.
	Fluid func(*rand.Rand) ([]traces.Phases, error)
}

// GeneratorOf returns the generator of a flow that is no trace.
func GeneratorOf(flow *scenario.Flow) Generator {
	switch {
	case flow.WB != nil:
		return Generator{MeanRate: flow.WB.Rate}
	case flow.WBB != nil:
		return Generator{MeanRate: flow.WBB.Rate}
	case flow.Poisson != nil:
		m := synth.Poisson{Rate: flow.Poisson.Rate, Packet: int32(flow.Poisson.Packet)}
		return Generator{MeanRate: m.Rate, Draw: m.Stream, Packet: m.Packet}
	case flow.Constant != nil:
		m := synth.Constant{Rate: flow.Constant.Rate, Packet: int32(flow.Constant.Packet)}
		return Generator{MeanRate: m.Rate, Draw: m.Stream, Packet: m.Packet, Fluid: m.Fluid}
	case flow.OnOff != nil:
		o := flow.OnOff
		m := synth.OnOff{
			Sources: o.Sources, Peak: o.Peak, Packet: int32(o.Packet), Active: o.Active.Law(), Idle: o.Idle.Law(),
		}
		return Generator{MeanRate: m.MeanRate(), Draw: m.Stream, Packet: m.Packet, Fluid: m.Fluid}
	case flow.Markov != nil:
		m := synth.Markov{Sources: flow.Markov.Sources, Chain: oneChain(flow.Markov), Packet: int32(flow.Markov.Packet)}
		return Generator{MeanRate: m.MeanRate(), Draw: m.Stream, Packet: m.Packet, Fluid: m.Fluid}
	case flow.Bursts != nil:
		m := synth.Bursts{Size: flow.Bursts.Size.Law(), Gap: flow.Bursts.Gap.Law()}
		return Generator{MeanRate: m.MeanRate(), Draw: m.Frames, Frames: true, Packet: int32(flow.Bursts.MTU)}
	case flow.FGN != nil:
		f := flow.FGN
		m := synth.FGN{Rate: f.Rate, Deviation: f.Deviation, Hurst: f.Hurst, Interval: traces.Time(f.Interval)}
		return Generator{MeanRate: m.Rate, Draw: m.Frames, Frames: true, Packet: int32(f.MTU)}
	case flow.Multiscale != nil:
		return multiscaleGenerator(flow.Multiscale)
	default:
		m := synth.Video{Rate: flow.Video.Rate, FramesPerSecond: flow.Video.FPS, Hurst: flow.Video.Hurst}
		return Generator{MeanRate: m.Rate, Draw: m.Frames, Frames: true, Packet: int32(flow.Video.MTU)}
	}
}

// OnlyParameters reports whether a flow is given by its Weibull bound, and so has no packets.
func OnlyParameters(flow *scenario.Flow) bool { return flow.WB != nil || flow.WBB != nil }

// TypicalBurst returns about how many bytes one source sends between two changes of its rate.
// It reports false unless the flow is on/off sources or Markov fluid.
func TypicalBurst(flow *scenario.Flow) (float64, bool) {
	switch {
	case flow.OnOff != nil:
		return float64(flow.OnOff.Peak) * flow.OnOff.Active.Law().Mean(), true
	case flow.Markov != nil:
		chain := oneChain(flow.Markov)
		var changesPerSecond float64
		for state := range chain.States() {
			changesPerSecond -= chain.Probability(state) * chain.Generator(state, state)
		}
		return chain.Peak() / changesPerSecond, true
	}
	return 0, false
}

// PacketLag returns by how many bytes a flow's packets can be behind the fluid that its model stands for.
// That is one packet for each source.
func PacketLag(flow *scenario.Flow) float64 {
	switch {
	case flow.OnOff != nil:
		return float64(flow.OnOff.Sources) * float64(flow.OnOff.Packet)
	case flow.Markov != nil:
		return float64(flow.Markov.Sources) * float64(flow.Markov.Packet)
	case flow.Constant != nil:
		return float64(flow.Constant.Packet)
	}
	return 0
}
