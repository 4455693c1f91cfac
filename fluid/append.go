package fluid

import (
	"errors"
	"slices"

	"github.com/fairtail/fairtail/traces"
)

// An empty server remembers nothing. So a long input can be cut where the link is idle, and its parts can be served at
// the same time, each by a server of its own. This file adds up their measurements.

// Append adds the measurements of another server of the same link, which was given the packets that came later.
// Both must have had packets and be drained, and this one must have been empty before the other's first arrival.
// Afterward this one can only be read, or appended to again.
func (g *GPS) Append(later *GPS) error {
	if err := g.served().precedes(later.served()); err != nil {
		return err
	}
	for i := range g.flows {
		g.flows[i].meter.Append(&later.flows[i].meter)
	}
	g.total.Append(&later.total)
	g.piece = later.piece
	return nil
}

// Append is like [GPS.Append].
func (g *BufferedGPS) Append(later *BufferedGPS) error {
	if err := g.served().precedes(later.served()); err != nil {
		return err
	}
	for i := range g.flows {
		g.flows[i].meter.Append(&later.flows[i].meter)
		g.flows[i].addLosses(later.flows[i].losses)
	}
	g.total.meter.Append(&later.total.meter)
	g.total.addLosses(later.total.losses)
	g.total.full += later.total.full
	g.total.nearlyFull += later.total.nearlyFull
	g.total.since = later.total.since
	return nil
}

// Append is like [GPS.Append]. Both servers must have the same lowest level.
func (s *Server) Append(later *Server) error {
	if err := s.served().precedes(later.served()); err != nil {
		return err
	}
	for i := range s.flows {
		s.flows[i].append(&later.flows[i].account)
	}
	s.total.append(&later.total)
	s.full += later.full
	s.nearlyFull += later.nearlyFull
	s.now, s.elapsed = later.now, later.elapsed
	return nil
}

// served is what decides whether the measurements of two servers can be added up.
type served struct {
	link  Link
	order Order
	end   traces.Instant
	empty bool
}

func (g *GPS) served() served {
	return served{link: g.link, order: g.order, end: g.End(), empty: len(g.heap) == 0}
}

func (g *BufferedGPS) served() served {
	return served{link: g.link, order: g.order, end: g.End(), empty: g.empty()}
}

func (s *Server) served() served {
	return served{link: s.link, order: s.order, end: s.End(), empty: len(s.active) == 0}
}

func (s served) precedes(later served) error {
	a, b := s.link, later.link
	switch {
	case a.Rate != b.Rate || a.Schedule != b.Schedule || a.Buffer != b.Buffer || !slices.Equal(a.Flows, b.Flows):
		return errors.New("the two servers have different links; make both from one")
	case !s.empty || !later.empty || s.order.Packets == 0 || later.order.Packets == 0:
		return errors.New("a server is not drained, or has had no packets; serve some, and drain it")
	case s.end.SecondsSince(traces.Instant{Base: later.order.First}) > 0:
		return errors.New("the later packets begin before the earlier ones have left; cut them where the link is idle")
	}
	return nil
}
