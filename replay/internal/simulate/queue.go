package simulate

import (
	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// queue is a single fluid queue at a constant rate. At most one of its fields is set; the zero value ignores its input.
//
// It is no interface, because the call for each packet of each flow is worth keeping direct.
type queue struct {
	plain   *fluid.Queue     // the fast one, for packets in an unlimited buffer
	general *fluid.Reservoir // for fluid input too, or a finite buffer
}

func newQueue(in *input.Input, rate traces.Rate, buffer fluid.Buffer) (q queue, err error) {
	if in.Fluid || buffer.Size > 0 {
		q.general, err = fluid.NewReservoir(rate, buffer, in.Start, in.LowestLevel())
	} else {
		q.plain, err = fluid.NewQueue(rate)
	}
	return q, err
}

func (q queue) exists() bool { return q != queue{} }

func (q queue) arrive(p traces.Packet) {
	if q.plain != nil {
		q.plain.Arrive(p)
	} else if q.general != nil {
		q.general.Arrive(p)
	}
}

func (q queue) changeRate(c traces.Change) {
	if q.general != nil {
		q.general.Pour(c.Time, c.Rate)
	}
}

// queueMeter is what both kinds of queue offer for measuring.
type queueMeter interface {
	KeepBlocks(start, length traces.Time)
	Blocks(whole tail.Curve, window float64) []tail.Block
	Close(start traces.Time, end traces.Instant) tail.Measurement
}

func (q queue) meter() queueMeter {
	if q.plain != nil {
		return q.plain
	}
	return q.general
}

func (q queue) close(w window) tail.Measurement { return q.meter().Close(w.start, w.end) }
