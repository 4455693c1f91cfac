package fluid

import (
	"cmp"
	"slices"

	"github.com/fairtail/fairtail/traces"
)

func (s *Server) advanceTo(t traces.Time) {
	for s.nextChange <= t && s.nextChange != traces.Never {
		if s.run(s.nextChange.SecondsSince(s.now)); len(s.active) == 0 {
			s.changeRate(t)
		} else {
			s.changeRate(s.nextChange)
		}
	}
	if t > s.now && len(s.active) > 0 {
		s.run(t.SecondsSince(s.now))
	}
	s.now, s.elapsed = t, 0
}

func (s *Server) changeRate(at traces.Time) {
	rate, until := s.link.Schedule.At(at)
	s.now, s.elapsed, s.rate, s.nextChange, s.stale = at, 0, float64(rate), until, true
}

// run goes from event to event, until the given seconds after now or until no flow is active.
func (s *Server) run(until float64) {
	for s.elapsed < until && len(s.active) > 0 {
		if s.stale {
			s.settle()
		}
		seconds, left := s.untilEvent(), until-s.elapsed
		if seconds >= left {
			if left > 1e300 { // only flows that have just stopped
				left, until = 0, s.elapsed
			}
			s.move(left)
			s.elapsed = until
			return
		}
		s.move(seconds)
		s.elapsed, s.stale = s.elapsed+seconds, true
	}
}

// move follows the straight piece of every path.
func (s *Server) move(seconds float64) {
	slack, before, kept := closeness*s.scale, s.backlog, 0
	s.backlog = 0
	for _, f := range s.active {
		f.poured += f.input * seconds
		s.total.poured += f.input * seconds
		if f.backlog > 0 || f.drift > 0 || !f.fluid || f.loss > 0 {
			s.moveFlow(f, seconds, slack)
		}
		if s.backlog += f.backlog; f.backlog > 0 || f.input > 0 {
			s.active[kept], kept = f, kept+1
		} else {
			f.active = false
		}
	}
	if s.active = s.active[:kept]; before > 0 || s.backlog > 0 {
		s.moveTotal(before, seconds)
	}
}

func (s *Server) moveFlow(f *serverFlow, seconds, slack float64) {
	from, to := f.backlog, f.backlog+f.drift*seconds
	switch {
	case to <= slack && f.drift < 0:
		to, s.stale = 0, true
	case to >= f.limit*(1-closeness) && f.drift > 0:
		to, s.stale = f.limit, true
	}
	f.backlog = to
	f.meter.Move(from, to, seconds)
	f.meter.Occupy((from + to) / 2 * seconds)
	f.meter.Reach(to)
	if !f.fluid {
		s.deliver(f, seconds, slack)
	}
	if f.loss > 0 {
		s.lose(f, f.loss*seconds)
	}
	if to == 0 {
		for !f.queue.Empty() {
			s.depart(f, seconds)
		}
		f.meter.Idle()
	}
}

func (s *Server) moveTotal(from, seconds float64) {
	if s.backlog >= s.size*(1-closeness*float64(len(s.active))) && s.drift >= 0 {
		s.backlog, s.stale = s.size, s.stale || from < s.size
	}
	to, meter := s.backlog, &s.total.meter
	meter.Move(from, to, seconds)
	meter.Occupy((from + to) / 2 * seconds)
	if meter.Reach(to); to > s.scale {
		s.scale = to
	} else if to == 0 {
		meter.Idle()
		s.scale = 0
	}
	if from == s.size && to == s.size {
		s.full += seconds
	}
	s.nearly += timeAbove(s.size-s.link.Buffer.Margin, from, to, seconds)
}

// timeAbove returns for how much of its seconds a straight piece is at or above a level.
func timeAbove(level, from, to, seconds float64) float64 {
	if from < to {
		from, to = to, from
	}
	switch {
	case to >= level:
		return seconds
	case from <= level:
		return 0
	}
	return seconds * (from - level) / (from - to)
}

// deliver serves a flow's packets for the given seconds.
func (s *Server) deliver(f *serverFlow, seconds, slack float64) {
	if f.service == 0 {
		return
	}
	for served, budget := 0.0, f.service*seconds; !f.queue.Empty(); {
		p := s.packets.Front(f.queue)
		if served+p.left > budget+slack {
			p.left, p.served = p.left-(budget-served), p.served || budget-served > slack
			return
		}
		served += p.left
		s.depart(f, min(served/f.service, seconds))
	}
}

// depart lets a flow's oldest packet leave, the given seconds into the current piece.
func (s *Server) depart(f *serverFlow, after float64) {
	d := s.packets.Pop(&f.queue).Departure
	d.Delay = s.now.SecondsSince(d.Time) + s.elapsed + after
	f.meter.Deliver(d.Delay)
	s.total.meter.Deliver(d.Delay)
	s.departures = append(s.departures, d)
}

// lose books bytes that are gone from a flow's backlog, and takes them from its newest packets.
func (s *Server) lose(f *serverFlow, bytes float64) {
	f.lost += bytes
	s.total.lost += bytes
	for slack := closeness * s.scale; !f.queue.Empty() && bytes > 0; {
		p := s.packets.Back(f.queue)
		if p.left > bytes+slack || p.served {
			p.left = atLeastZero(p.left - bytes)
			return
		}
		bytes, p.Delay = bytes-p.left, traces.Dropped
		s.departures = append(s.departures, s.packets.PopBack(&f.queue).Departure)
		f.lostPackets++
		s.total.lostPackets++
	}
}

func (s *Server) arrive(p traces.Packet, index int64) {
	f, bytes := &s.flows[p.Flow], float64(p.Bytes)
	if bytes == 0 && !f.fluid && f.queue.Empty() { // it needs no service, and waits for none
		f.meter.Arrive(0, 0)
		s.total.meter.Arrive(0, s.backlog)
		*s.packets.Push(&f.queue) = serverPacket{Departure: traces.Departure{Packet: p, Index: index}}
		s.depart(f, 0)
		if f.meter.Idle(); s.backlog == 0 {
			s.total.meter.Idle()
		}
		return
	}
	s.activate(f)
	if !f.fluid {
		*s.packets.Push(&f.queue) = serverPacket{Departure: traces.Departure{Packet: p, Index: index}, left: bytes}
	}
	room := f.limit - f.backlog
	if s.link.Buffer.Drop == DropTail {
		room = min(room, s.size-s.backlog)
	}
	admitted := min(bytes, atLeastZero(room))
	f.backlog, s.backlog = min(f.backlog+admitted, f.limit), s.backlog+admitted
	s.scale = max(s.scale, s.backlog)
	if admitted < bytes {
		s.lose(f, bytes-admitted)
	}
	if s.backlog > s.size*(1+closeness) {
		s.trimLongest(s.backlog - s.size)
	}
	s.backlog = min(s.backlog, s.size)
	f.meter.Arrive(p.Bytes, f.backlog)
	s.total.meter.Arrive(p.Bytes, s.backlog)
}

// trimLongest cuts the longest queues down to a common length.
func (s *Server) trimLongest(excess float64) {
	var top float64
	for _, f := range s.active {
		top = max(top, f.backlog)
	}
	s.longest = s.longest[:0]
	for _, f := range s.active {
		if f.backlog > top-excess {
			s.longest = append(s.longest, f)
		}
	}
	slices.SortFunc(s.longest, func(a, b *serverFlow) int { return cmp.Compare(b.backlog, a.backlog) })
	level, sum := top, 0.0
	for i, f := range s.longest {
		if i > 0 && f.backlog <= level {
			break
		}
		sum += f.backlog
		level = (sum - excess) / float64(i+1)
	}
	for _, f := range s.longest {
		if f.backlog > level {
			s.lose(f, f.backlog-level)
			f.backlog = level
		}
	}
}
