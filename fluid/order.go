package fluid

import (
	"fmt"

	"github.com/fairtail/fairtail/traces"
)

// Order checks that packets can be served: that they come in order of time, belong to a known flow, and have no
// negative size. The zero value is ready to use.
//
// Deprecated: It is plumbing between fairtail's own packages. Every engine checks its packets, and returns the error.
type Order struct {
	First, Last traces.Time // the earliest and the latest arrival so far
	Packets     int64
}

// Check takes the next packets of a link with the given number of flows.
func (o *Order) Check(batch []traces.Packet, flows int) error {
	if o.Packets == 0 && len(batch) > 0 {
		o.First, o.Last = batch[0].Time, batch[0].Time
	}
	last := o.Last
	for i, p := range batch {
		index := o.Packets + int64(i)
		switch {
		case p.Time < last:
			return fmt.Errorf("packet %d arrives before the one ahead of it; sort the packets by time", index)
		case p.Time-o.First < 0: // the difference overflows
			return fmt.Errorf("packet %d arrives more than 292 years after the first; check the timestamps", index)
		case uint(p.Flow) >= uint(flows):
			return fmt.Errorf("packet %d belongs to flow %d, but the flows are 0 to %d", index, p.Flow, flows-1)
		case p.Bytes < 0:
			return fmt.Errorf("packet %d has the negative size %d", index, p.Bytes)
		}
		last = p.Time
	}
	o.Last = last
	o.Packets += int64(len(batch))
	return nil
}
