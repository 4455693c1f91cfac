package replay

import (
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
	"github.com/fairtail/fairtail/traces/synth"
)

// model is a scenario's model in package synth's terms.
type model struct {
	rate   traces.Rate
	draw   func(flow int32, end traces.Time, rng *rand.Rand) traces.Stream
	mtu    int32                                     // 0 unless it draws frames
	packet int32                                     // the size of what it draws otherwise
	fluid  func(*rand.Rand) ([]traces.Phases, error) // nil unless it can flow as fluid
}

// modelOf takes a flow of a resolved scenario.
func modelOf(flow *scenario.Flow) model {
	switch {
	case flow.WB != nil:
		return model{rate: flow.WB.Rate}
	case flow.WBB != nil:
		return model{rate: flow.WBB.Rate}
	case flow.Poisson != nil:
		poisson := synth.Poisson{Rate: flow.Poisson.Rate, Packet: int32(flow.Poisson.Packet)}
		return model{rate: poisson.Rate, draw: poisson.Stream, packet: poisson.Packet}
	case flow.Constant != nil:
		constant := synth.Constant{Rate: flow.Constant.Rate, Packet: int32(flow.Constant.Packet)}
		return model{rate: constant.Rate, draw: constant.Stream, fluid: constant.Fluid, packet: constant.Packet}
	case flow.OnOff != nil:
		o := flow.OnOff
		onOff := synth.OnOff{Sources: o.Sources, Peak: o.Peak, Packet: int32(o.Packet), Active: o.Active.Law(), Idle: o.Idle.Law()}
		return model{rate: onOff.MeanRate(), draw: onOff.Stream, fluid: onOff.Fluid, packet: onOff.Packet}
	case flow.Markov != nil:
		chain, _ := flow.Markov.Chain()
		markov := synth.Markov{Sources: flow.Markov.Sources, Chain: chain, Packet: int32(flow.Markov.Packet)}
		return model{rate: markov.MeanRate(), draw: markov.Stream, fluid: markov.Fluid, packet: markov.Packet}
	case flow.Bursts != nil:
		bursts := synth.Bursts{Size: flow.Bursts.Size.Law(), Gap: flow.Bursts.Gap.Law()}
		return model{rate: bursts.MeanRate(), draw: bursts.Frames, mtu: int32(flow.Bursts.MTU)}
	case flow.FGN != nil:
		f := flow.FGN
		noise := synth.FGN{Rate: f.Rate, Deviation: f.Deviation, Hurst: f.Hurst, Interval: traces.Time(f.Interval)}
		return model{rate: f.Rate, draw: noise.Frames, mtu: int32(f.MTU)}
	default:
		video := synth.Video{Rate: flow.Video.Rate, FramesPerSecond: flow.Video.FPS, Hurst: flow.Video.Hurst}
		return model{rate: video.Rate, draw: video.Frames, mtu: int32(flow.Video.MTU)}
	}
}

func (p *plan) addModel(entry int) error {
	spec := &p.scenario.Flows[entry]
	m := new(modelOf(spec))
	poured := p.fluid && m.fluid != nil
	if m.fluid == nil || !slices.Contains(p.scenario.Link.Schedulers, scenario.Fluid) {
		p.largest = max(p.largest, m.mtu, m.packet)
	}
	p.result.Flows, p.sources = slices.Grow(p.result.Flows, spec.Copies), slices.Grow(p.sources, spec.Copies)
	for i := range max(spec.Copies, 1) {
		name := spec.Name
		if spec.Copies > 0 {
			name += "-" + strconv.Itoa(i+1)
		}
		number, err := p.addFlow(entry, name)
		if err != nil {
			return err
		}
		flow := &p.result.Flows[number]
		flow.MeanRate, flow.Synthetic, flow.Frames, flow.Fluid = m.rate, true, m.mtu > 0, poured
		s := source{model: true, flow: number, play: func(watch func(traces.Stream) traces.Stream) traces.Stream {
			s := traces.Shift(m.draw(number, p.duration, synth.Random(p.scenario.Seed, name)), p.start)
			if m.mtu > 0 {
				return traces.Segment(watch(s), m.mtu)
			}
			return s
		}}
		if poured {
			s.pour = func() ([]traces.Phases, error) { return m.fluid(synth.Random(p.scenario.Seed, name)) }
		}
		if m.draw != nil {
			p.sources = append(p.sources, s)
		}
	}
	return nil
}
