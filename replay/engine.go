package replay

import (
	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/pgps"
	"github.com/fairtail/fairtail/traces"
)

// engine serves all flows together, in each system: the schedulers, and then GPS.
type engine struct {
	link    fluid.Link
	systems []System
	links   []*pgps.Link
	gps     *fluid.GPS    // on a plain link
	server  *fluid.Server // on any other
	fluid   bool          // the run ends with its input
	keep    bool          // departures stay with the parcel
}

// newEngine runs GPS too unless the engine is bare. A run that is only fluid cannot be.
func (p *plan) newEngine(schedulers []string, bare bool) (e *engine, err error) {
	if e = (&engine{link: p.link(), fluid: p.fluid}); p.fluid {
		schedulers, bare = nil, false
	}
	switch {
	case bare:
		e.link.Untracked = true
		for i := range e.link.Flows {
			e.link.Flows[i].Tracked = false
		}
	case e.link.Plain() && !p.fluid:
		e.gps, err = fluid.NewGPS(e.link)
	default:
		e.server, err = fluid.NewServer(e.link, p.start, p.lowestLevel(p.fluid))
	}
	for _, name := range schedulers {
		var link *pgps.Link
		if e.gps != nil {
			link = pgps.Beside(e.gps, p.discipline(name))
		} else if err == nil {
			link, err = pgps.New(e.link, p.discipline(name))
		}
		e.systems, e.links = append(e.systems, System(name)), append(e.links, link)
	}
	if !bare {
		e.systems = append(e.systems, GPS)
	}
	return e, err
}

// note keeps a system's departures with the parcel, if they are wanted.
func (e *engine) note(p *parcel, system int, departures []traces.Departure) {
	if e.keep {
		if p.left == nil {
			p.left = make([][]traces.Departure, len(e.systems))
		}
		p.left[system] = append(p.left[system][:0], departures...)
	}
}

// serveFluid is the stage of GPS. It comes before those of the links.
func (e *engine) serveFluid(p *parcel) (err error) {
	switch {
	case e.gps != nil && p.last:
		e.gps.Drain(&p.step)
	case e.gps != nil:
		err = e.gps.Serve(p.packets, &p.step)
	case e.server == nil:
		return nil
	case p.last && e.fluid:
		e.server.Stop(p.at)
	case p.last:
		e.server.Drain()
	case p.packets != nil:
		err = e.server.Serve(p.packets)
	case p.changes != nil:
		err = e.server.Pour(p.changes)
	default:
		e.server.AdvanceTo(p.at)
	}
	if e.server != nil {
		p.step.Departures = append(p.step.Departures[:0], e.server.Departures()...)
	}
	e.note(p, len(e.links), p.step.Departures)
	return err
}

// serveLink returns the stage of one scheduler.
func (e *engine) serveLink(i int) stage {
	link := e.links[i]
	return func(p *parcel) (err error) {
		var departures []traces.Departure
		switch {
		case e.gps != nil && p.last:
			departures, err = link.Drain(&p.step)
		case e.gps != nil:
			departures, err = link.Serve(&p.step)
		case p.last:
			departures, err = link.Drain(nil)
		default:
			departures, err = link.Send(p.packets)
		}
		e.note(p, i, departures)
		return err
	}
}

// end returns when the last system was empty, or stopped.
func (e *engine) end() (end traces.Instant) {
	if e.gps != nil {
		return e.links[0].End()
	}
	if e.server != nil {
		end = e.server.End()
	}
	for i, link := range e.links {
		if i == 0 && e.server == nil || link.End().SecondsSince(end) > 0 {
			end = link.End()
		}
	}
	return end
}
