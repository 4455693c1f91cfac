package simulate

import (
	"context"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/fairtail/fairtail/internal/memory"
	"github.com/fairtail/fairtail/replay/internal/footprint"
	"github.com/fairtail/fairtail/replay/internal/input"
)

// A long replay is cut into sections, each of which begins with a packet that finds the link idle. Every section is
// served by a new link, on a core of its own, and their measurements are added up in their order.
// One core does just the same, one section after the other. So the results do not depend on the number of cores.

// serveLink passes the batches of some first stages through the link, and returns that with all its measurements.
// A section has at least length packets. With a length of 0 the run is not cut.
func serveLink(
	ctx context.Context, in *input.Input, options Options, observers []Observer, first []stage, length int,
) (*link, error) {
	l := &links{in: in, options: options, observers: observers}
	whole, err := l.make(ctx)
	if err != nil {
		return nil, err
	}
	l.whole = whole
	if length == 0 {
		return whole, runStages(ctx, options, append(options.packed(first), whole.stages(ctx, in)...)...)
	}
	cut := func(ctx context.Context, into sectionServer) error {
		if err := into.begin(0); err != nil {
			return err
		}
		c := newCutter(in.Link.Rate, length)
		stages := slices.Concat(first, []stage{func(b *batch) error { return c.cut(b.inflow, into) }})
		return runStages(ctx, options, options.packed(stages)...)
	}
	together := l.mostTogether(ctx, length)
	if together == 0 {
		return whole, cut(ctx, &inTurn{ctx: ctx, links: l})
	}
	group, running := errgroup.WithContext(ctx)
	sections := newSideBySide(running, group, l, length, together)
	group.Go(func() error { return cut(running, sections) })
	return whole, group.Wait()
}

// sectionServer is what the cutter hands the sections to.
type sectionServer interface {
	// begin starts the section that follows so many packets.
	begin(earlier int64) error
	// serve takes the next part of the section, or a last batch. The packets are valid only during the call.
	serve(inflow) error
}

// links makes a link for each section, and adds up their measurements.
type links struct {
	in        *input.Input
	options   Options
	observers []Observer
	whole     *link // that of the first section, to which the others are added
}

func (l *links) make(ctx context.Context) (*link, error) {
	return memory.Make(ctx, footprint.Engines(len(l.in.Flows), systemsOf(l.in)), func() (*link, error) {
		return newLink(l.in, l.options.Disciplines, l.observers)
	})
}

// after returns the link for the section that follows so many packets.
func (l *links) after(ctx context.Context, earlier int64) (*link, error) {
	if earlier == 0 {
		return l.whole, nil
	}
	next, err := l.make(ctx)
	if err != nil {
		return nil, err
	}
	next.resume(earlier)
	return next, nil
}

// add must be called in the order of the sections.
func (l *links) add(served *link) error {
	if served == l.whole {
		return nil
	}
	return l.whole.append(served)
}

// inTurn serves the sections on the cutter's own goroutine.
type inTurn struct {
	ctx   context.Context
	links *links

	link  *link
	work  stage
	batch batch
}

func (s *inTurn) begin(earlier int64) (err error) {
	s.link, s.work = nil, nil // so that the last section's memory is free for this one
	if s.link, err = s.links.after(s.ctx, earlier); err != nil {
		return err
	}
	s.work = chain(s.link.stages(s.ctx, s.links.in)...)
	return nil
}

func (s *inTurn) serve(part inflow) error {
	s.batch.inflow = part
	if err := s.work(&s.batch); err != nil || !part.last {
		return err
	}
	return s.links.add(s.link)
}
