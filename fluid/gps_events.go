package fluid

import (
	"slices"

	"github.com/fairtail/fairtail/traces"
)

// arrive queues a packet, and gives it its finish tag. For a packet of L bytes that arrives at the time a, in a flow of
// weight φ whose previous packet has the tag F′, that is
//
//	F = max(F′, V(a)) + L/φ
//
// (Parekh and Gallager, "A Generalized Processor Sharing Approach to Flow Control in Integrated Services Networks: The
// Single-Node Case"). The maximum is F′ exactly if the flow is still backlogged, so no comparison is needed.
func (g *GPS) arrive(p traces.Packet) {
	f := &g.flows[p.Flow]
	now := traces.Instant{Base: p.Time}
	seconds := atLeastZero(now.SecondsSince(g.piece.Start))
	growth := g.piece.growth(seconds)     // V(a) = piece.Virtual + growth
	length := float64(p.Bytes) / f.weight // L/φ
	var backlog float64
	// The tags are built with add, because Tag.Add is too large to be inlined.
	if f.queue.Empty() {
		virtual := Tag{g.piece.Virtual.add(growth)}
		f.lastTag = Tag{virtual.add(length)} // F = V(a) + L/φ
		g.heap.push(finish{tag: f.lastTag, flow: p.Flow})
		g.nextPiece(now, virtual, growth, seconds, f.weight)
		f.baseIntegral = g.timeIntegral
	} else {
		backlog = atLeastZero(f.weight * (f.lastTag.Sub(g.piece.Virtual) - growth)) // φ·(F′ − V(a))
		if f.meter.Tracked() {
			g.measurePath(f, now, backlog)
		}
		f.lastTag = Tag{f.lastTag.add(length)} // F = F′ + L/φ
	}

	backlog += float64(p.Bytes)
	f.measured = pathPoint{at: now, backlog: backlog, piece: len(g.step.Clock) - 1}
	f.baseIntegral = f.baseIntegral.add(length * p.Time.SecondsSince(g.work.busyStart))
	f.meter.Arrive(p.Bytes, backlog)

	queued := g.packets.Push(&f.queue)
	queued.tag = f.lastTag
	queued.arrival = p.Time
	queued.index = g.arrivals
	queued.bytes = p.Bytes
	g.step.Tags = append(g.step.Tags, f.lastTag)

	if g.rate == 0 {
		g.work.setRate(p.Time, 0, &g.total) // measures the outage so far, before the backlog changes
	}
	g.work.add(p, g.work.at(p.Time), &g.total)
	g.arrivals++
}

// advance lets every packet leave that is finished by now. A packet leaves when V reaches its tag F, which is
// (F − piece.Virtual)·Σφ/c seconds after the start of the piece.
func (g *GPS) advance(now traces.Instant) {
	slack := Tolerance * float64(g.work.busyBytes) * g.work.secondsPerByte
	elapsed := now.SecondsSince(g.piece.Start)
	for len(g.heap) > 0 && g.rate > 0 {
		next := g.heap[0]
		growth := next.tag.Sub(g.piece.Virtual)
		seconds := growth * g.piece.Pace
		if seconds > elapsed+slack {
			return
		}
		if seconds > elapsed {
			seconds = elapsed
		}
		seconds = atLeastZero(seconds)
		at := traces.Instant{Base: g.piece.Start.Base, After: g.piece.Start.After + seconds}
		f := &g.flows[next.flow]
		g.depart(next.flow, f, at)
		if !f.queue.Empty() {
			g.heap.replaceFirst(finish{tag: g.packets.Front(f.queue).tag, flow: next.flow})
			continue
		}

		// The flow is no longer backlogged, so the others speed up.
		g.heap.pop()
		if f.meter.Tracked() {
			g.measurePath(f, at, 0)
			f.meter.Idle()
		}
		g.nextPiece(at, next.tag, growth, seconds, -f.weight)
		f.meter.Occupy(atLeastZero(f.weight * g.timeIntegral.sub(f.baseIntegral)))
		elapsed -= seconds
		if len(g.heap) == 0 {
			g.total.Idle()
		}
	}
}

// depart lets a flow's oldest packet leave.
func (g *GPS) depart(flow int32, f *gpsFlow, at traces.Instant) {
	p := g.packets.Pop(&f.queue)
	delay := atLeastZero(at.Base.SecondsSince(p.arrival) + at.After)
	f.meter.Deliver(delay)
	g.total.Deliver(delay)
	d := extend(&g.step.Departures)
	d.Time = p.arrival
	d.Flow = flow
	d.Bytes = p.bytes
	d.Index = p.index
	d.Delay = delay
}

// nextPiece ends the current piece of virtual time, which lasted the given seconds and in which V grew by growth. It
// starts a new one at the given instant and value of V, in which Σφ differs by weightChange.
func (g *GPS) nextPiece(at traces.Instant, virtual Tag, growth, seconds, weightChange float64) {
	// V is linear in a piece, so ∫t dV over it is its middle time multiplied by its growth.
	middle := at.Base.SecondsSince(g.work.busyStart) + at.After - seconds/2
	g.timeIntegral = g.timeIntegral.add(middle * growth)
	g.weightSum = g.weightSum.add(weightChange)
	var secondsPerUnit float64
	if len(g.heap) > 0 {
		secondsPerUnit = g.weightSum.high / float64(g.rate) // dV/dt = c/Σφ
	}
	g.piece.set(at, virtual, secondsPerUnit)
	extend(&g.step.Clock).set(at, virtual, secondsPerUnit)
}

// startBusyPeriod is called before an arrival that finds GPS empty, with that arrival's position in the batch.
func (g *GPS) startBusyPeriod(position int, now traces.Time) {
	g.step.Horizons = append(g.step.Horizons, Horizon{Before: position, Empty: g.piece.Start})
	g.work.restart(now)
	g.timeIntegral = doubleDouble{}
	g.weightSum = doubleDouble{}
}

// changeRate serves through the schedule's changes up to the given time. Once GPS is empty, it skips to that time.
func (g *GPS) changeRate(until traces.Time) {
	for g.nextChange <= until && g.nextChange != traces.Never {
		now := traces.Instant{Base: g.nextChange}
		g.advance(now)
		if len(g.heap) == 0 {
			g.rate, g.nextChange = g.link.Schedule.At(until)
			g.work = newWorkload(g.rate)
			return
		}
		g.rate, g.nextChange = g.link.Schedule.At(now.Base)
		g.work.setRate(now.Base, g.rate, &g.total)
		seconds := atLeastZero(now.SecondsSince(g.piece.Start))
		growth := g.piece.growth(seconds)
		g.nextPiece(now, g.piece.Virtual.Add(growth), growth, seconds, 0)
	}
}

// extend lengthens a list by one, and returns the new item to be filled in. It spares the copy through the stack that
// append makes of a large struct.
func extend[T any](list *[]T) *T {
	if len(*list) == cap(*list) {
		*list = slices.Grow(*list, 1)
	}
	*list = (*list)[:len(*list)+1]
	return &(*list)[len(*list)-1]
}
