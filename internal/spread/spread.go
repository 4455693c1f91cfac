// Package spread cuts amounts of bytes into packets that are evenly spaced over an interval each.
//
// A [Cutter] takes intervals, which may overlap, and gives their packets in time order.
// [Frames] uses one to send each frame of a video until the next frame is due.
package spread

import (
	"cmp"
	"container/heap"

	"github.com/fairtail/fairtail/traces"
)

// Interval is some bytes of a flow, and the time over which they arrive.
type Interval struct {
	Start, Length traces.Time
	Flow          int32
	Bytes         int64
}

// Cutter cuts each interval into packets of the MTU and a shorter last one. The first arrives at the interval's start.
// Of packets with the same time, those of the interval that was added first come first.
type Cutter struct {
	mtu   int64
	open  byNextPacket
	added int64
}

// NewCutter returns a cutter without intervals. The MTU must be above 0.
func NewCutter(mtu int32) *Cutter { return &Cutter{mtu: int64(mtu)} }

// Add adds an interval. One without bytes gives no packet.
func (c *Cutter) Add(interval Interval) {
	if interval.Bytes <= 0 {
		return
	}
	packets := (interval.Bytes-1)/c.mtu + 1
	heap.Push(&c.open, &remainder{
		Interval: interval,
		order:    c.added,
		spacing:  float64(interval.Length) / float64(packets),
		next:     interval.Start,
	})
	c.added++
}

// Len returns how many intervals have packets left.
func (c *Cutter) Len() int { return len(c.open) }

// NextTime returns the time of the next packet, or [traces.Never] if there is none.
func (c *Cutter) NextTime() traces.Time {
	if len(c.open) == 0 {
		return traces.Never
	}
	return c.open[0].next
}

// Next removes and returns the earliest packet. There must be one.
func (c *Cutter) Next() traces.Packet {
	r := c.open[0]
	packet := traces.Packet{Time: r.next, Flow: r.Flow, Bytes: int32(min(r.Bytes, c.mtu))}
	r.Bytes -= c.mtu
	if r.Bytes <= 0 {
		heap.Pop(&c.open)
		return packet
	}
	r.sent++
	r.next = r.Start + traces.Time(float64(r.sent)*r.spacing)
	heap.Fix(&c.open, 0)
	return packet
}

// remainder is an interval with the bytes that it has left.
type remainder struct {
	Interval
	order   int64   // in which it was added
	spacing float64 // nanoseconds between its packets
	sent    int64   // packets
	next    traces.Time
}

// byNextPacket implements [heap.Interface].
type byNextPacket []*remainder

func (h byNextPacket) Len() int      { return len(h) }
func (h byNextPacket) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h *byNextPacket) Push(r any)   { *h = append(*h, r.(*remainder)) }

func (h byNextPacket) Less(i, j int) bool {
	return cmp.Or(cmp.Compare(h[i].next, h[j].next), cmp.Compare(h[i].order, h[j].order)) < 0
}

func (h *byNextPacket) Pop() any {
	last := len(*h) - 1
	r := (*h)[last]
	*h = (*h)[:last]
	return r
}
