package pgps

import (
	"errors"
	"slices"

	"github.com/fairtail/fairtail/traces"
)

// Append adds the measurements of another link of the same kind, which was given the packets that came later. Both must
// have had packets and be drained, and this one must have been empty before the other's first arrival. Afterward this
// one can only be read, or appended to again. For links from [Beside], append their GPS too.
//
// The sum is what one link would have measured, unless the discipline remembers anything over an idle time.
// Of those in this package, only [VirtualClock] does.
func (l *Link) Append(later *Link) error {
	if err := l.precedes(later); err != nil {
		return err
	}
	for i := range l.flows {
		l.flows[i].meter.Append(&later.flows[i].meter)
	}
	l.total.meter.Append(&later.total.meter)
	if l.buffer != nil {
		l.buffer.append(later.buffer)
	}
	if l.comparison != nil {
		l.comparison.append(later.comparison)
	}
	l.transmitter = later.transmitter
	return nil
}

func (l *Link) precedes(later *Link) error {
	a, b := l.config, later.config
	sameLink := a.Rate == b.Rate && a.Schedule == b.Schedule && a.Buffer == b.Buffer && a.Untracked == b.Untracked
	switch {
	case !sameLink || !slices.Equal(a.Flows, b.Flows) || (l.comparison == nil) != (later.comparison == nil):
		return errors.New("the two links differ; make both in the same way")
	case l.total.packets > 0 || later.total.packets > 0 || l.arrivals == 0 || later.arrivals == 0:
		return errors.New("a link is not drained, or has had no packets; send some, and drain it")
	case l.End().SecondsSince(traces.Instant{Base: later.order.First}) > 0:
		return errors.New("the later packets begin before the earlier ones have left; cut them where the link is idle")
	}
	return nil
}

func (b *buffer) append(later *buffer) {
	add := func(sum *traces.Count, more traces.Count) {
		sum.Packets += more.Packets
		sum.Bytes += more.Bytes
	}
	for i := range b.flows {
		add(&b.flows[i].lost, later.flows[i].lost)
	}
	add(&b.lost, later.lost)
	b.nearlyFullSeconds += later.nearlyFullSeconds
}

func (c *comparison) append(later *comparison) {
	for i := range c.flows {
		c.flows[i].widen(later.flows[i].FlowGap)
	}
	c.total = max(c.total, later.total)
	c.largestPacket = max(c.largestPacket, later.largestPacket)
	c.mostBusyBytes = max(c.mostBusyBytes, later.mostBusyBytes)
}
