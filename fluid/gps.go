package fluid

import (
	"errors"
	"slices"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// GPS is a generalised processor sharing server with an unlimited buffer
// (Parekh and Gallager, "A Generalized Processor Sharing Approach to Flow
// Control in Integrated Services Networks: The Single-Node Case").
type GPS struct {
	link       Link
	rate       traces.Rate // now
	nextChange traces.Time
	flows      []gpsFlow
	tracked    []int32
	packets    traces.Pool[gpsPacket]
	heap       finishHeap
	step       *Step

	piece     Piece
	weightSum wide // Σφ over the backlogged flows
	// moment is ∫t dV, with t counted from the start of the busy period. Its growth while a flow is
	// backlogged, times φ, sums the departure times of the flow's bytes, which
	// gives every flow's mean backlog without following its path.
	moment wide

	arrivals    int64
	order       Order
	nextHorizon int64 // arrivals after which summing the backlog is cheap again

	total tail.Meter
	work  workload
}

type gpsFlow struct {
	weight  float64
	lastTag Tag
	queue   traces.Queue
	// moment is GPS.moment when the flow became backlogged, plus its bytes' arrival times over φ.
	moment   wide
	meter    tail.Meter
	mark     mark
	mayStall bool // its share of the link can be so small that its path is almost flat
}

type gpsPacket struct {
	tag     Tag
	arrival traces.Time
	index   int64
	bytes   int32
}

// NewGPS returns an empty server. Its link must be [Link.Plain]; a [Server] takes any.
func NewGPS(link Link) (*GPS, error) {
	link, err := link.Normalised()
	if err != nil {
		return nil, err
	}
	if !link.Plain() {
		return nil, errors.New("this engine needs an unlimited buffer, packets and weights above 0; use a Server")
	}
	g := &GPS{link: link, rate: link.Rate, flows: make([]gpsFlow, len(link.Flows)), work: newWorkload(link.Rate), nextChange: traces.Never}
	g.total.Track()
	var weightSum float64
	for _, f := range link.Flows {
		weightSum += f.Weight
	}
	for i, f := range link.Flows {
		g.flows[i].weight, g.flows[i].mayStall = f.Weight, f.Weight < stallingShare*weightSum || link.Schedule != nil
		if f.Tracked {
			g.flows[i].meter.Track()
			g.tracked = append(g.tracked, int32(i))
		}
	}
	if link.Schedule != nil {
		g.nextChange = traces.NoTime
	}
	return g, nil
}

// Link returns the server's link, with the weights scaled as in its tags.
func (g *GPS) Link() Link { return g.link }

// Serve takes the next arrivals and describes in step what happens up to the
// last of them. A call also costs a little for each tracked flow, so a batch
// should hold at least as many packets as there are of those.
func (g *GPS) Serve(batch []traces.Packet, step *Step) error {
	if err := g.check(batch); err != nil {
		return err
	}
	g.begin(batch, step)
	for i, p := range batch {
		if p.Time >= g.nextChange {
			g.changeRate(p.Time)
		}
		g.advance(traces.Instant{Base: p.Time})
		if len(g.heap) == 0 {
			g.startBusyPeriod(i, p.Time)
		}
		g.arrive(p)
	}
	g.end()
	return nil
}

// Drain serves what is left, as the last step.
func (g *GPS) Drain(step *Step) {
	g.begin(nil, step)
	for len(g.heap) > 0 && g.nextChange != traces.Never {
		g.changeRate(g.nextChange)
	}
	const forever = 1e300
	g.advance(traces.Instant{Base: g.order.Last, After: forever})
	g.nextHorizon = 0
	g.end()
}

func (g *GPS) check(batch []traces.Packet) error {
	if g.arrivals == 0 && len(batch) > 0 {
		g.piece.Start.Base = batch[0].Time
	}
	return g.order.Check(batch, len(g.flows))
}

// changeRate takes the changes of the schedule up to the given time. Those of an empty link are passed over.
func (g *GPS) changeRate(until traces.Time) {
	for g.nextChange <= until && g.nextChange != traces.Never {
		now := traces.Instant{Base: g.nextChange}
		if g.advance(now); len(g.heap) == 0 {
			g.rate, g.nextChange = g.link.Schedule.At(until)
			g.work = newWorkload(g.rate)
			return
		}
		g.rate, g.nextChange = g.link.Schedule.At(now.Base)
		g.work.setRate(now.Base, g.rate, &g.total)
		seconds := atLeastZero(now.SecondsSince(g.piece.Start))
		growth := g.piece.growth(seconds)
		g.turn(now, g.piece.Virtual.Add(growth), growth, seconds, 0)
	}
}

func (g *GPS) begin(batch []traces.Packet, step *Step) {
	*step = Step{
		Packets: batch, Tags: step.Tags[:0], Departures: step.Departures[:0],
		Horizons: step.Horizons[:0], Clock: append(step.Clock[:0], g.piece),
	}
	g.step = step
}

func (g *GPS) end() {
	for _, flow := range g.tracked {
		if f := &g.flows[flow]; !f.queue.Empty() {
			g.followToLastPiece(f)
			f.mark.piece = 0
		}
	}
	if g.arrivals >= g.nextHorizon && (g.link.Schedule == nil || len(g.heap) == 0 && g.step.Packets == nil) {
		empty := g.piece.Start
		for _, entry := range g.heap {
			f := &g.flows[entry.flow]
			empty.After += f.weight * f.lastTag.Sub(g.piece.Virtual) / float64(g.rate)
		}
		g.step.Horizons = append(g.step.Horizons, Horizon{Before: len(g.step.Packets), Empty: empty})
		g.nextHorizon = g.arrivals + int64(len(g.heap))
	}
	g.step = nil
}

func (g *GPS) startBusyPeriod(position int, now traces.Time) {
	g.step.Horizons = append(g.step.Horizons, Horizon{Before: position, Empty: g.piece.Start})
	g.work.restart(now)
	g.moment, g.weightSum = wide{}, wide{}
}

// advance lets every packet leave that is finished by now.
func (g *GPS) advance(now traces.Instant) {
	slack := Tolerance * float64(g.work.busyBytes) * g.work.pace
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
			g.heap.replaceFirst(finish{g.packets.Front(f.queue).tag, next.flow})
			continue
		}
		g.heap.pop()
		if f.meter.Tracked() {
			g.follow(f, at, 0)
			f.meter.Idle()
		}
		g.turn(at, next.tag, growth, seconds, -f.weight)
		f.meter.Occupy(atLeastZero(f.weight * g.moment.sub(f.moment)))
		elapsed -= seconds
		if len(g.heap) == 0 {
			g.total.Idle()
		}
	}
}

func (g *GPS) depart(flow int32, f *gpsFlow, at traces.Instant) {
	p := g.packets.Pop(&f.queue)
	delay := atLeastZero(at.Base.SecondsSince(p.arrival) + at.After)
	f.meter.Deliver(delay)
	g.total.Deliver(delay)
	d := extend(&g.step.Departures)
	d.Time, d.Flow, d.Bytes, d.Index, d.Delay = p.arrival, flow, p.bytes, p.index, delay
}

// turn ends the current piece, which lasted the given seconds and in which V
// grew by growth, and starts one in which Σφ differs by weight.
func (g *GPS) turn(at traces.Instant, virtual Tag, growth, seconds, weight float64) {
	middle := at.Base.SecondsSince(g.work.busyStart) + at.After - seconds/2
	g.moment = g.moment.add(middle * growth)
	g.weightSum = g.weightSum.add(weight)
	var pace float64
	if len(g.heap) > 0 {
		pace = g.weightSum.high / float64(g.rate)
	}
	g.piece.Start, g.piece.Virtual, g.piece.Pace = at, virtual, pace
	piece := extend(&g.step.Clock)
	piece.Start, piece.Virtual, piece.Pace = at, virtual, pace
}

// extend lengthens a list by one, and returns the new item to be filled in. It
// spares the copy through the stack that append makes of a large struct.
func extend[T any](list *[]T) *T {
	if len(*list) == cap(*list) {
		*list = slices.Grow(*list, 1)
	}
	*list = (*list)[:len(*list)+1]
	return &(*list)[len(*list)-1]
}

// atLeastZero is max(x, 0) for an x that is seldom negative, without the built-in's costly care for NaN.
func atLeastZero(x float64) float64 {
	if x < 0 {
		return 0
	}
	return x
}

func (g *GPS) arrive(p traces.Packet) {
	f := &g.flows[p.Flow]
	now := traces.Instant{Base: p.Time}
	seconds := atLeastZero(now.SecondsSince(g.piece.Start))
	growth := g.piece.growth(seconds)
	length := float64(p.Bytes) / f.weight
	var backlog float64
	if f.queue.Empty() {
		virtual := Tag{g.piece.Virtual.add(growth)}
		f.lastTag = Tag{virtual.add(length)}
		g.heap.push(finish{f.lastTag, p.Flow})
		g.turn(now, virtual, growth, seconds, f.weight)
		f.moment = g.moment
	} else {
		backlog = atLeastZero(f.weight * (f.lastTag.Sub(g.piece.Virtual) - growth))
		if f.meter.Tracked() {
			g.follow(f, now, backlog)
		}
		f.lastTag = Tag{f.lastTag.add(length)}
	}
	backlog += float64(p.Bytes)
	f.mark = mark{at: now, backlog: backlog, piece: len(g.step.Clock) - 1}
	f.moment = f.moment.add(length * p.Time.SecondsSince(g.work.busyStart))
	f.meter.Arrive(p.Bytes, backlog)
	queued := g.packets.Push(&f.queue)
	queued.tag, queued.arrival, queued.index, queued.bytes = f.lastTag, p.Time, g.arrivals, p.Bytes
	g.step.Tags = append(g.step.Tags, f.lastTag)
	if g.rate == 0 {
		g.work.setRate(p.Time, 0, &g.total)
	}
	g.work.add(p, g.work.at(p.Time), &g.total)
	g.arrivals++
}

// End returns when the last packet left. Like the measurements, it is complete after [GPS.Drain].
func (g *GPS) End() traces.Instant { return g.piece.Start }

// Window returns the seconds from the first arrival until [GPS.End].
func (g *GPS) Window() float64 { return g.End().SecondsSince(traces.Instant{Base: g.order.First}) }

// Flow returns the measurements of one flow.
func (g *GPS) Flow(flow int) tail.Measurement { return g.flows[flow].meter.Measure(g.Window()) }

// Total returns the measurements of all flows together.
func (g *GPS) Total() tail.Measurement { return g.total.Measure(g.Window()) }
