package replay

import (
	"cmp"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
	"github.com/fairtail/fairtail/traces/synth"
)

// single is a flow's own queue. One of its two is set.
type single struct {
	queue     *fluid.Queue
	reservoir *fluid.Reservoir
}

func (p *plan) newSingle(rate traces.Rate, buffer fluid.Buffer) (s single, err error) {
	if p.fluid || buffer.Size > 0 {
		s.reservoir, err = fluid.NewReservoir(rate, buffer, p.start, p.lowestLevel(p.fluid))
	} else {
		s.queue, err = fluid.NewQueue(rate)
	}
	return s, err
}

func (s single) exists() bool { return s != single{} }

func (s single) arrive(p traces.Packet) {
	if s.queue != nil {
		s.queue.Arrive(p)
	} else if s.reservoir != nil {
		s.reservoir.Arrive(p)
	}
}

func (s single) pour(c traces.Change) {
	if s.reservoir != nil {
		s.reservoir.Pour(c.Time, c.Rate)
	}
}

type blockKeeper interface {
	KeepBlocks(start, length traces.Time)
	Blocks(whole tail.Curve, window float64) []tail.Block
	Close(start traces.Time, end traces.Instant) tail.Measurement
}

func (s single) either() blockKeeper {
	if s.queue != nil {
		return s.queue
	}
	return s.reservoir
}

// solo studies one flow by itself.
type solo struct {
	alone, guaranteed single
	same              bool     // it is the same at its guaranteed rate as alone
	sampler           *sampler // nil where not needed
	tracked, frames   bool
}

// solos holds a solo for each flow that is tracked or that a bound needs, and nil for the others. The last is the whole link's.
type solos []*solo

func (p *plan) newSolos(j job) (all solos, err error) {
	flows := len(p.result.Flows)
	all = make(solos, flows+1)
	for i := range all {
		tracked := i < flows && p.tracked[i] || i == flows && flows > 1 && !j.links && !j.theory
		if tracked || i < flows && j.theory && p.result.ordered() {
			if all[i], err = p.newSolo(j, i, tracked); err != nil {
				return nil, err
			}
		}
	}
	return all, nil
}

func (p *plan) newSolo(j job, number int, tracked bool) (s *solo, err error) {
	f := p.result.flow(number)
	if number < len(p.entries) && (p.spec(number).WB != nil || p.spec(number).WBB != nil) {
		return nil, nil
	}
	if s = (&solo{frames: f.Frames, tracked: tracked}); f.Share > 0 {
		if s.alone, err = p.newSingle(f.Share, fluid.Buffer{}); err != nil {
			return nil, err
		}
		if start, length := p.span(); tracked {
			s.alone.either().KeepBlocks(start, length/fit.Blocks)
		}
	}
	if !tracked {
		return s, nil
	}
	if j.depth != backlogsOnly && !f.Fluid {
		s.sampler = newSampler(j.depth, synth.Random(p.scenario.Seed, "\x00sample "+f.Name))
		if end, loops := p.firstPass[int32(number)]; loops {
			s.sampler.end = end
		}
	}
	room := fluid.Buffer{Size: float64(cmp.Or(min(p.scenario.Link.Buffer, f.Limit), p.scenario.Link.Buffer, f.Limit))}
	if s.same = j.theory && f.GuaranteedRate == f.Share && room.Size == 0 && f.Share > 0; j.theory && !s.same && f.GuaranteedRate > 0 {
		s.guaranteed, err = p.newSingle(f.GuaranteedRate, room)
	}
	return s, err
}

func (all solos) add(p *parcel) {
	for _, packet := range p.packets {
		if s := all[packet.Flow]; s != nil {
			s.arrive(packet)
		}
	}
	for _, c := range p.changes {
		if s := all[c.Flow]; s != nil {
			s.alone.pour(c)
			s.guaranteed.pour(c)
		}
	}
	if link := all[len(all)-1]; link != nil {
		for _, packet := range p.packets {
			link.arrive(packet)
		}
	}
}

func (s *solo) arrive(p traces.Packet) {
	s.alone.arrive(p)
	s.guaranteed.arrive(p)
	if !s.frames && s.sampler != nil {
		s.sampler.add(p)
	}
}

func (all solos) watchFrames(frames traces.Stream) traces.Stream {
	return traces.Map(frames, func(batch []traces.Packet) {
		for _, frame := range batch {
			if s := all[frame.Flow]; s != nil && s.sampler != nil {
				s.sampler.add(frame)
			}
		}
	})
}

// close returns the flow's measurements by itself.
func (s *solo) close(start traces.Time, end traces.Instant) (measured []Measured) {
	if s.alone.exists() {
		measured = append(measured, Measured{System: Alone, Measurement: s.alone.either().Close(start, end)})
	}
	if s.same {
		measured = append(measured, Measured{System: Guaranteed, Measurement: measured[0].Measurement})
	} else if s.guaranteed.exists() {
		measured = append(measured, Measured{System: Guaranteed, Measurement: s.guaranteed.either().Close(start, end)})
	}
	return measured
}
