package replay

import (
	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/theory/twostate"
	"github.com/fairtail/fairtail/traces"
)

// survey is all that looks at the input without serving the link.
type survey struct {
	census traces.Census
	solos  solos
	total  *fluid.Queue // nil if the link is replayed; else it tells when that would be empty

	flows   []int // that have a series
	inputs  *inputKeeper
	bins    []*traces.Bins
	runs    []*twostate.Runs
	slotted *fluid.Slotted

	rates  []traces.Rate // of each flow's fluid
	totals []traces.Rate // of all fluid, after each change of the parcel
	sum    traces.Rate
}

// binPackets are the widths of the bins for the lower bound, in the time that the largest packet takes.
var binPackets = []float64{16, 128, 1024, 8192}

func (p *plan) newSurvey(j job) (s *survey, err error) {
	s = new(survey)
	if s.solos, err = p.newSolos(j); err != nil {
		return nil, err
	}
	rate, link := p.result.Rate, p.scenario.Link
	start, length := p.span()
	if j.theory && len(p.files) > 0 && !link.Varies() {
		for _, packets := range binPackets {
			if width := packets * float64(p.largest) / float64(rate) * 1e9; width >= 1 && width < float64(length) {
				runs := twostate.NewRuns(float64(rate), traces.Time(width).SecondsSince(0))
				s.runs, s.bins = append(s.runs, runs), append(s.bins, traces.NewBins(start, traces.Time(width), runs.Add))
			}
		}
	}
	if !j.links {
		s.total, err = fluid.NewQueue(rate)
		return s, err
	}
	if p.fluid {
		s.rates = make([]traces.Rate, len(p.result.Flows))
	}
	s.flows = p.seriesFlows()
	s.inputs = newInputKeeper(p.grid(), s.flows, len(p.result.Flows))
	if link.Slot > 0 {
		if s.slotted, err = fluid.NewSlotted(rate, p.buffer(), traces.Time(link.Slot), p.lowestLevel(p.fluid)); err == nil {
			s.bins = append(s.bins, traces.NewBins(start, traces.Time(link.Slot), s.slotted.Add))
		}
	}
	return s, err
}

func (s *survey) add(p *parcel) error {
	s.census.Add(p.packets)
	s.solos.add(p)
	s.totals = s.totals[:0]
	for _, c := range p.changes {
		s.sum, s.rates[c.Flow] = max(s.sum+(c.Rate-s.rates[c.Flow]), 0), c.Rate
		s.totals = append(s.totals, s.sum)
	}
	for _, bins := range s.bins {
		bins.Add(p.packets)
		for i, c := range p.changes {
			bins.Pour(c.Time, s.totals[i])
		}
	}
	if s.inputs != nil {
		s.inputs.add(p, s.flows, s.totals)
	}
	if s.total != nil {
		for _, packet := range p.packets {
			s.total.Arrive(packet)
		}
	}
	return nil
}

// close ends the bins with the run, and adds the slotted queue to the result.
func (s *survey) close(r *Result, end traces.Instant) {
	for _, bins := range s.bins {
		bins.Close(end.Base + traces.Time(min(end.After*1e9, float64(traces.Never-max(end.Base, 0))/2)))
	}
	for _, runs := range s.runs {
		runs.Add(0, 1)
	}
	if s.slotted != nil {
		m, full := s.slotted.Close()
		slotted := Measured{System: Slotted, Measurement: m}
		if slotted.Packets = s.census.Packets; r.Scenario.Link.Buffer > 0 {
			slotted.Occupancy = &Occupancy{Full: full, NearlyFull: full}
		}
		r.Link.Measured = append(r.Link.Measured, slotted)
	}
}

func (s *survey) series(r *Result, system System, peaks [][]float64) (all []Series) {
	for i, flow := range s.flows {
		series := Series{Flow: r.Link.Name, System: system, Step: s.inputs.grid.step.SecondsSince(0), Points: s.inputs.points[i]}
		if flow != fluid.AllFlows {
			series.Flow = r.Flows[flow].Name
		}
		for k := range series.Points {
			series.Points[k].MaxBacklog = peaks[i][k]
		}
		all = append(all, series)
	}
	return all
}
