package fluid

import (
	"fmt"
	"math"
	"slices"

	"github.com/fairtail/fairtail/traces"
)

// MaxWeightRatio is how far apart the largest and the smallest weight above 0 may be.
const MaxWeightRatio = 1e15

// AllFlows stands for all flows together, where a flow's number is asked for.
const AllFlows = -1

// Link describes a link and its flows. A packet's flow is an index into Flows.
type Link struct {
	Rate     traces.Rate      // above 0; with a schedule, its mean
	Schedule *traces.Schedule // nil for a rate that stays the same
	Buffer   Buffer
	Flows    []Flow
	// Untracked spares a packet link the tails of all flows together.
	Untracked bool
}

// Flow describes one flow of a link.
type Flow struct {
	// Weight is φ; only ratios matter. Flows of weight 0 share equally what the others leave.
	Weight  float64
	Limit   float64 // the most bytes that it may queue; 0 for no limit of its own
	Tracked bool    // whether to measure its tails
	Fluid   bool    // its input is a rate, so it has no packets with delays
}

// Buffer is the room that all flows share. The zero value is unlimited.
type Buffer struct {
	Size float64 // bytes
	Drop Drop
	// Margin is how near to Size the backlog must be to count as nearly full.
	Margin float64
}

// Drop says who loses when the buffer is full.
type Drop string

// The rules.
const (
	DropLongest Drop = "longest" // the newest bytes of the longest queues; the default
	DropTail    Drop = "tail"    // what arrives
)

// Lossy reports whether the link has any finite buffer.
func (l Link) Lossy() bool {
	return l.Buffer.Size > 0 || slices.ContainsFunc(l.Flows, func(f Flow) bool { return f.Limit > 0 })
}

// Plain reports whether the link is as Parekh and Gallager have it: packets, weights above 0, and no loss.
func (l Link) Plain() bool {
	return !l.Lossy() && !slices.ContainsFunc(l.Flows, func(f Flow) bool { return f.Weight == 0 || f.Fluid })
}

func checkRate(rate traces.Rate) error {
	if !(rate > 0) || math.IsInf(float64(rate), 0) {
		return fmt.Errorf("the rate is %v B/s; it must be above 0 and finite", float64(rate))
	}
	return nil
}

func amount(x float64) bool { return x >= 0 && !math.IsInf(x, 0) }

// Normalised checks the link, and returns it with the largest weight scaled to 1.
func (l Link) Normalised() (Link, error) {
	if err := checkRate(l.Rate); err != nil {
		return l, err
	}
	if b := l.Buffer; !amount(b.Size) || !amount(b.Margin) || b.Drop != "" && b.Drop != DropLongest && b.Drop != DropTail {
		return l, fmt.Errorf("the buffer %+v needs finite sizes from 0, and to drop %s or %s", b, DropLongest, DropTail)
	}
	smallest, largest := math.Inf(1), 0.0
	for i, f := range l.Flows {
		if !amount(f.Weight) || !amount(f.Limit) {
			return l, fmt.Errorf("flow %d has weight %v and limit %v; they must be 0 or more, and finite", i, f.Weight, f.Limit)
		}
		if f.Weight > 0 {
			smallest, largest = min(smallest, f.Weight), max(largest, f.Weight)
		}
	}
	if largest/smallest > MaxWeightRatio {
		return l, fmt.Errorf("the weights %g and %g are more than %g apart, too far to stay exact; bring them closer",
			smallest, largest, MaxWeightRatio)
	}
	if largest != 1 && largest > 0 {
		l.Flows = slices.Clone(l.Flows)
		for i := range l.Flows {
			l.Flows[i].Weight /= largest
		}
	}
	return l, nil
}

// Order checks that packets can be served. The zero value is ready to use.
type Order struct {
	First, Last traces.Time // arrivals so far
	Packets     int64
}

// Check takes the next packets of a link with the given number of flows.
func (o *Order) Check(batch []traces.Packet, flows int) error {
	if o.Packets == 0 && len(batch) > 0 {
		o.First, o.Last = batch[0].Time, batch[0].Time
	}
	last := o.Last
	for i, p := range batch {
		switch index := o.Packets + int64(i); {
		case p.Time < last:
			return fmt.Errorf("packet %d arrives before the one ahead of it; sort the packets by time", index)
		case p.Time-o.First < 0:
			return fmt.Errorf("packet %d arrives more than 292 years after the first; check the timestamps", index)
		case uint(p.Flow) >= uint(flows):
			return fmt.Errorf("packet %d belongs to flow %d, but the flows are 0 to %d", index, p.Flow, flows-1)
		case p.Bytes < 0:
			return fmt.Errorf("packet %d has the negative size %d", index, p.Bytes)
		}
		last = p.Time
	}
	o.Last, o.Packets = last, o.Packets+int64(len(batch))
	return nil
}
