package replay

import (
	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/traces"
	"github.com/fairtail/fairtail/traces/synth"
)

// solo studies one flow by itself.
type solo struct {
	alone, guaranteed *fluid.Queue // nil where not needed
	sampler           *sampler     // the same
	tracked, frames   bool
}

// solos holds a solo for each flow that is tracked or that a bound needs, and nil for the others. The last is the whole link's.
type solos []*solo

func (p *plan) newSolos(j job) (all solos, err error) {
	flows := len(p.result.Flows)
	all = make(solos, flows+1)
	for i := range all {
		tracked := i < flows && p.tracked[i] || i == flows && flows > 1 && !j.links
		if tracked || i < flows && j.links && p.result.ordered() {
			if all[i], err = p.newSolo(j, i, tracked); err != nil {
				return nil, err
			}
		}
	}
	return all, nil
}

func (p *plan) newSolo(j job, number int, tracked bool) (s *solo, err error) {
	f := p.result.flow(number)
	if s = (&solo{frames: f.Frames, tracked: tracked}); f.Share > 0 {
		if s.alone, err = fluid.NewQueue(f.Share); err != nil {
			return nil, err
		}
		if tracked {
			s.alone.KeepBlocks(p.start, p.span()/fit.Blocks)
		}
	}
	if !tracked {
		return s, nil
	}
	if j.depth != backlogsOnly {
		s.sampler = newSampler(j.depth, synth.Random(p.scenario.Seed, "\x00sample "+f.Name))
		if end, loops := p.firstPass[int32(number)]; loops {
			s.sampler.end = end
		}
	}
	switch {
	case !j.links:
	case f.GuaranteedRate == f.Share:
		s.guaranteed = s.alone
	default:
		s.guaranteed, err = fluid.NewQueue(f.GuaranteedRate)
	}
	return s, err
}

func (all solos) arrive(batch []traces.Packet) {
	for _, p := range batch {
		if s := all[p.Flow]; s != nil {
			s.arrive(p)
		}
	}
	if link := all[len(all)-1]; link != nil {
		for _, p := range batch {
			link.arrive(p)
		}
	}
}

func (s *solo) arrive(p traces.Packet) {
	if s.alone != nil {
		s.alone.Arrive(p)
	}
	if s.guaranteed != s.alone && s.guaranteed != nil {
		s.guaranteed.Arrive(p)
	}
	if s.sampler != nil && !s.frames {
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
	if s.alone != nil {
		measured = append(measured, Measured{Alone, s.alone.Close(start, end)})
	}
	switch s.guaranteed {
	case nil:
	case s.alone:
		measured = append(measured, Measured{Guaranteed, measured[0].Measurement})
	default:
		measured = append(measured, Measured{Guaranteed, s.guaranteed.Close(start, end)})
	}
	return measured
}
