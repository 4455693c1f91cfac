package simulate

import (
	"context"

	"golang.org/x/sync/errgroup"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/qdisc"
	"github.com/fairtail/fairtail/traces"
)

// batch is a piece of the input on its way through the stages, with what they find. Its memory is used again.
type batch struct {
	inflow
	gps fluid.Step // what GPS did
	// departures are those of each system. They are kept only if there are observers.
	departures [][]traces.Departure
	leftTC     []qdisc.Departure
}

// inflow is what the feeder puts into a batch.
type inflow struct {
	// A batch has packets, or changes in the rates of fluid, or neither, but never both.
	packets []traces.Packet
	changes []traces.Change
	routes  []qdisc.Route // one for each packet, if the input has tc
	// opens is the stretch of the time series that begins with the batch, or noStretch.
	// Such a batch holds the stretch's first packet, or in a run of fluid nothing.
	opens int
	// last means that the input has ended, and the stages finish. Such a batch holds nothing.
	last bool
	// at is the time of a batch that opens a stretch or is the last.
	at traces.Time
}

const noStretch = -1

// stage works on one batch after another. It shares nothing with another stage but the batch.
type stage func(*batch) error

// chain makes one stage of several.
func chain(stages ...stage) stage {
	return func(b *batch) error {
		for _, work := range stages {
			if err := work(b); err != nil {
				return err
			}
		}
		return nil
	}
}

// coresFed is how many cores one core can keep supplied with batches. The stages before the link together take about a
// quarter of the time that the link takes.
const coresFed = 4

// packed joins the stages before the link into one, if a single core is enough for them. That spares hand-overs.
func (o Options) packed(stages []stage) []stage {
	if o.cores() > coresFed {
		return stages
	}
	return []stage{chain(stages...)}
}

// runStages has the first stage fill batches, and passes them through the others, until one is the last.
// With several cores each stage has a goroutine. The batches are the same either way, and so are the results.
func runStages(ctx context.Context, options Options, stages ...stage) error {
	if options.cores() == 1 {
		return runInTurn(ctx, chain(stages...))
	}
	return runInParallel(ctx, stages)
}

func runInTurn(ctx context.Context, work stage) error {
	for b := new(batch); !b.last; {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := work(b); err != nil {
			return err
		}
	}
	return nil
}

// inFlight is how many batches may be under way: enough to even out the stages, and few enough for the cache.
const inFlight = 16

// runInParallel joins the stages in a ring, so that the last hands each batch back to the first.
func runInParallel(ctx context.Context, stages []stage) error {
	queues := make([]chan *batch, len(stages))
	for i := range queues {
		queues[i] = make(chan *batch, inFlight) // has room for all batches, so no send waits
	}
	for range inFlight {
		queues[0] <- new(batch)
	}
	group, ctx := errgroup.WithContext(ctx)
	for i, work := range stages {
		from, to := queues[i], queues[(i+1)%len(queues)]
		group.Go(func() error { return relay(ctx, from, work, to) })
	}
	return group.Wait()
}

func relay(ctx context.Context, from <-chan *batch, work stage, to chan<- *batch) error {
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case b := <-from:
			if err := work(b); err != nil {
				return err
			}
			last := b.last // the batch belongs to the next stage once it is sent
			to <- b
			if last {
				return nil
			}
		}
	}
}
