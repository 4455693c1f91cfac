package replay

import (
	"runtime/debug"

	"github.com/fairtail/fairtail/pgps"
	"github.com/fairtail/fairtail/tail"
)

// manyFlows is from how many the engine's memory is given back before the result takes as much again.
const manyFlows = 200_000

// totals is a measurement without its tails, in half the room.
type totals struct {
	packets, bytes, delivered, lostPackets                  int64
	lostBytes, meanBacklog, maxBacklog, meanDelay, maxDelay float64
}

// reading is all that is wanted of one system.
type reading struct {
	totals      []totals
	tracked     map[int]tail.Measurement
	comparisons []Comparison // nil unless it ran beside GPS
}

func read(flows int, measure func(flow int) tail.Measurement) reading {
	r := reading{totals: make([]totals, flows), tracked: make(map[int]tail.Measurement)}
	for i := range flows {
		m := measure(i)
		r.totals[i] = totals{m.Packets, m.Bytes, m.Delivered, m.LostPackets, m.LostBytes, m.Backlog.Mean, m.Backlog.Max, m.Delay.Mean, m.Delay.Max}
		if m.Backlog.Tail != nil {
			r.tracked[i] = m
		}
	}
	return r
}

func (r *reading) of(flow int) (m Measured) {
	if r.comparisons != nil {
		m.Comparison = &r.comparisons[flow]
	}
	var tracked bool
	if m.Measurement, tracked = r.tracked[flow]; !tracked {
		t := &r.totals[flow]
		m.Measurement = tail.Measurement{
			Packets: t.packets, Bytes: t.bytes, Delivered: t.delivered, LostPackets: t.lostPackets, LostBytes: t.lostBytes,
			Backlog: tail.Distribution{Mean: t.meanBacklog, Max: t.maxBacklog}, Delay: tail.Distribution{Mean: t.meanDelay, Max: t.maxDelay},
		}
	}
	return m
}

// measure adds the systems' measurements over the result's window, and uses up the engine.
func (e *engine) measure(r *Result, packets bool) {
	e.measureLink(r, packets)
	var readings []reading
	for _, link := range e.links {
		own := read(len(r.Flows), func(flow int) tail.Measurement { return link.Flow(flow, r.Window) })
		if e.gps != nil {
			own.comparisons = make([]Comparison, len(r.Flows))
			for i := range own.comparisons {
				own.comparisons[i] = r.compared(link.FlowGap(i))
			}
		}
		readings, *link = append(readings, own), pgps.Link{}
		e.giveBack()
	}
	if e.gps != nil {
		readings = append(readings, read(len(r.Flows), e.gps.Flow))
	} else {
		readings = append(readings, read(len(r.Flows), func(flow int) tail.Measurement { return e.server.Flow(flow, r.Window) }))
	}
	e.gps, e.server = nil, nil
	e.giveBack()
	n := len(e.systems)
	all := make([]Measured, len(r.Flows)*n)
	for i := range r.Flows {
		r.Flows[i].Measured = all[i*n:][:n:n]
		for k, system := range e.systems {
			all[i*n+k] = readings[k].of(i)
			all[i*n+k].System = system
		}
	}
}

func (e *engine) giveBack() {
	if len(e.link.Flows) >= manyFlows {
		debug.FreeOSMemory()
	}
}

func (r *Result) compared(gap pgps.FlowGap) Comparison {
	return Comparison{gap.Lateness / float64(r.Rate), gap.Lag, gap.Lead}
}

func (e *engine) measureLink(r *Result, packets bool) {
	occupancy := func(full, nearly float64) *Occupancy {
		if e.link.Buffer.Size == 0 || r.Window == 0 {
			return nil
		}
		if e.link.Buffer.Margin > e.link.Buffer.Size { // even when it is empty
			nearly = r.Window
		}
		if packets {
			full = nearly
		}
		return &Occupancy{Full: full / r.Window, NearlyFull: nearly / r.Window, Margin: e.link.Buffer.Margin}
	}
	r.Link.Measured = nil
	for k, link := range e.links {
		total := Measured{System: e.systems[k], Measurement: link.Total(r.Window), Occupancy: occupancy(0, link.NearlyFull())}
		if gap := link.Gap(); e.gps != nil {
			total.Comparison = new(r.compared(gap.FlowGap))
			r.Guarantees = append(r.Guarantees, guarantees(e.systems[k], gap, r.Rate, e.link.Schedule != nil)...)
		}
		r.Link.Measured = append(r.Link.Measured, total)
	}
	if e.gps != nil {
		r.Link.Measured = append(r.Link.Measured, Measured{System: GPS, Measurement: e.gps.Total()})
	} else {
		r.Link.Measured = append(r.Link.Measured, Measured{System: GPS, Measurement: e.server.Total(r.Window), Occupancy: occupancy(e.server.FullSeconds())})
	}
}
