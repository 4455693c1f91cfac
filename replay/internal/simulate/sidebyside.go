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

// newSideBySide is for sections of at least length packets, of which so many may be under way together.
// The cutter must run in the same group.
func newSideBySide(ctx context.Context, group *errgroup.Group, l *links, length, together int) *sideBySide {
	group.SetLimit(together + 1) // and the cutter
	queued := 1 + queuedSections*length/fullBatch(l.in)
	spare := make(chan []traces.Packet, together*queued)
	return &sideBySide{ctx: ctx, group: group, links: l, queued: queued, spare: spare}
}

// queuedSections is how many times its least length a section's queue holds. Few sections are longer.
const queuedSections = 2

// mostTogether returns how many sections of some length may be under way on goroutines of their own. That is 0 if
// there is only one core, or too little memory.
func (l *links) mostTogether(ctx context.Context, length int) int {
	cores := l.options.cores()
	together := cores + 1 // One may have to wait for the section before it.
	switch {
	case cores == 1:
		return 0
	case len(l.observers) > 0: // They must see the departures in order.
		together = 1
	}
	each := footprint.Section(len(l.in.Flows), len(l.in.Tracked), systemsOf(l.in), queuedSections*length)
	// The sections may take this part of the limit. The rest is for what the run cannot do without.
	const part = 0.5
	for together > 0 && !memory.Fits(ctx, memory.Need{Bytes: float64(together) * each / part}) {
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
