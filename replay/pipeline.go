package replay

import (
	"context"
	"io"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/traces"
)

// parcel is a batch of input on its way through the stages, with what they find.
type parcel struct {
	packets []traces.Packet
	changes []traces.Change // of fluid; a parcel has packets or changes, not both
	// opens is the stretch of the series that the parcel begins, or −1. It then holds one packet, or of fluid nothing but the time.
	opens int
	at    traces.Time
	last  bool // it has no input, and the stages finish

	buffer       []traces.Packet
	changeBuffer []traces.Change
	step         fluid.Step
	left         [][]traces.Departure // by system, where they are wanted
}

// stage works on one parcel after another. It shares nothing with another stage but the parcel.
type stage func(*parcel) error

// inFlight is how many parcels may be under way: enough to even out the stages, and few enough for the processor's cache.
const inFlight = 16

// runStages passes parcels from the first stage, which returns io.EOF after the last, through the others.
// With several cores each stage has a goroutine. The parcels are the same either way, and so are the results.
func (p *plan) runStages(ctx context.Context, stages ...stage) error {
	if runtime.GOMAXPROCS(0) == 1 || p.options.Serial {
		for in := new(parcel); ctx.Err() == nil; {
			for _, work := range stages {
				if err := work(in); err == io.EOF {
					return nil
				} else if err != nil {
					return err
				}
			}
		}
		return ctx.Err()
	}
	group, ctx := errgroup.WithContext(ctx)
	queues := make([]chan *parcel, len(stages))
	for i := range queues {
		queues[i] = make(chan *parcel, inFlight)
	}
	for range inFlight {
		queues[0] <- new(parcel)
	}
	for i, work := range stages {
		group.Go(func() error {
			for {
				select {
				case <-ctx.Done():
					return ctx.Err()
				case in := <-queues[i]:
					err := work(in)
					if last := in.last; err != nil {
						return err
					} else if queues[(i+1)%len(queues)] <- in; last {
						return nil
					}
				}
			}
		})
	}
	return group.Wait()
}

// chain makes one stage of several.
func chain(stages ...stage) stage {
	return func(p *parcel) error {
		for _, work := range stages {
			if err := work(p); err != nil {
				return err
			}
		}
		return nil
	}
}
