package simulate

import (
	"context"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/fairtail/fairtail/internal/memory"
	"github.com/fairtail/fairtail/replay/internal/footprint"
	"github.com/fairtail/fairtail/traces"
)

// sideBySide serves each section on a goroutine of its own. A section's packets wait in a queue,
// so the cutter can go on to the next section long before this one is served.
type sideBySide struct {
	ctx   context.Context
	group *errgroup.Group
	links *links
	// queued is how many batches a queue holds. While a section goes on beyond that, the cutter waits for it.
	queued int

	current *section
	spare   chan []traces.Packet // whose memory can be used again
}

type section struct {
	earlier int64 // packets before it
	queue   chan inflow
	added   chan struct{} // closed once its measurements are part of the whole
}

// newSideBySide is for sections of at least so many packets. The cutter must run in the same group.
func newSideBySide(ctx context.Context, group *errgroup.Group, l *links, length int) *sideBySide {
	s := &sideBySide{ctx: ctx, group: group, links: l, queued: 1 + 2*length/fullBatch(l.in)}
	together := s.mostTogether()
	group.SetLimit(together + 1) // and the cutter
	s.spare = make(chan []traces.Packet, together*s.queued)
	return s
}

// mostTogether returns how many sections may be under way at once.
func (s *sideBySide) mostTogether() int {
	if len(s.links.observers) > 0 { // They must see the departures in order.
		return 1
	}
	in := s.links.in
	each := footprint.Section(len(in.Flows), len(in.Tracked), systemsOf(in), s.queued*fullBatch(in))
	// The sections may take this part of the limit on memory. The rest is for what the run cannot do without.
	const part = 0.25
	together := s.links.options.cores() + 1 // One may have to wait for the section before it.
	for together > 1 && !memory.Fits(s.ctx, memory.Need{Bytes: float64(together) * each / part}) {
		together--
	}
	return together
}

func (s *sideBySide) begin(earlier int64) error {
	previous := s.current
	next := &section{earlier: earlier, queue: make(chan inflow, s.queued), added: make(chan struct{})}
	s.current = next
	s.group.Go(func() error { return s.run(next, previous) })
	return nil
}

func (s *sideBySide) serve(part inflow) error {
	var room []traces.Packet
	select {
	case room = <-s.spare:
	default:
		room = make([]traces.Packet, 0, fullBatch(s.links.in))
	}
	part.packets = append(room[:0], part.packets...)
	select {
	case s.current.queue <- part:
		return nil
	case <-s.ctx.Done():
		return s.ctx.Err()
	}
}

// run serves a section, and adds its measurements after those of the previous one, if there is any.
func (s *sideBySide) run(own, previous *section) error {
	served, err := s.links.after(s.ctx, own.earlier)
	if err != nil {
		return err
	}
	if err := s.runStages(own, served.stages(s.ctx, s.links.in)); err != nil {
		return err
	}
	if previous != nil {
		select {
		case <-previous.added:
		case <-s.ctx.Done():
			return s.ctx.Err()
		}
	}
	if err := s.links.add(served); err != nil {
		return err
	}
	close(own.added)
	return nil
}

// runStages keeps a link's stages on one core, in whose cache the batch then stays.
// But they become a pipeline if no other section can be served meanwhile.
func (s *sideBySide) runStages(own *section, stages []stage) error {
	stages = slices.Insert(stages, 0, func(b *batch) error { return s.take(own, b) })
	work := chain(stages...)
	batches := 0
	for b := new(batch); !b.last; batches++ {
		if len(s.links.observers) > 0 || batches == s.queued {
			return runInParallel(s.ctx, stages)
		}
		if err := work(b); err != nil {
			return err
		}
	}
	return nil
}

// take fills a batch from a section's queue.
func (s *sideBySide) take(own *section, b *batch) error {
	if b.packets != nil {
		select {
		case s.spare <- b.packets:
		default:
		}
	}
	select {
	case b.inflow = <-own.queue:
		return nil
	case <-s.ctx.Done():
		return s.ctx.Err()
	}
}
