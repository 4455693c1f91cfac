package replay

import (
	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/traces"
	"github.com/fairtail/fairtail/traces/synth"
)

// solo studies one flow by itself.
type solo struct {
	alone, guaranteed *fluid.Queue // nil where not needed
	sampler           *sampler     // nil unless the flow is tracked
	frames            bool
}

// solos holds a solo for each flow that is tracked or that a bound needs, and nil for the others.
type solos []*solo

func (p *plan) newSolos(j job) (all solos, err error) {
	all = make(solos, len(p.result.Flows))
	for i := range all {
		f, tracked := &p.result.Flows[i], p.tracked[i]
		if !tracked && (!j.links || !p.result.ordered()) {
			continue
		}
		s := &solo{frames: f.Frames}
		if all[i] = s; f.Share > 0 {
			if s.alone, err = fluid.NewQueue(f.Share); err != nil {
				return nil, err
			}
		}
		if !tracked {
			continue
		}
		s.sampler = newSampler(j.sampleLimit, synth.Random(p.scenario.Seed, "\x00sample "+f.Name))
		if end, loops := p.firstPass[int32(i)]; loops {
			s.sampler.end = end
		}
		switch {
		case !j.links:
		case f.GuaranteedRate == f.Share:
			s.guaranteed = s.alone
		default:
			if s.guaranteed, err = fluid.NewQueue(f.GuaranteedRate); err != nil {
				return nil, err
			}
		}
	}
	return all, nil
}

func (all solos) arrive(batch []traces.Packet) {
	for _, p := range batch {
		s := all[p.Flow]
		if s == nil {
			continue
		}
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
