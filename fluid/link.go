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
	// Untracked tells a packet link not to measure the tails of all flows together, which saves time.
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

// The rules for a full buffer.
const (
	DropLongest Drop = "longest" // the newest bytes of the longest queues; the default
	DropTail    Drop = "tail"    // what arrives
)

// Lossy reports whether the link has any finite buffer.
func (l Link) Lossy() bool {
	return l.Buffer.Size > 0 || slices.ContainsFunc(l.Flows, func(f Flow) bool { return f.Limit > 0 })
}

// Plain reports whether the link has only packets, weights above 0 and unlimited buffers. That is the setting of Parekh
// and Gallager's guarantees, and what [NewGPS] needs.
func (l Link) Plain() bool {
	return !l.Lossy() && !slices.ContainsFunc(l.Flows, func(f Flow) bool { return f.Weight == 0 || f.Fluid })
}

func checkRate(rate traces.Rate) error {
	if !(rate > 0) || math.IsInf(float64(rate), 0) {
		return fmt.Errorf("the rate is %v B/s; it must be above 0 and finite", float64(rate))
	}
	return nil
}

func (b Buffer) check() error {
	knownDrop := b.Drop == "" || b.Drop == DropLongest || b.Drop == DropTail
	if !isAmount(b.Size) || !isAmount(b.Margin) || !knownDrop {
		return fmt.Errorf("the buffer %+v needs finite sizes from 0, and to drop %s or %s", b, DropLongest, DropTail)
	}
	return nil
}

// Normalised checks the link, and returns it with the largest weight scaled to 1.
//
// Deprecated: It is plumbing between fairtail's own packages. Every engine's constructor does this, and [GPS.Link]
// returns the result.
func (l Link) Normalised() (Link, error) {
	if err := checkRate(l.Rate); err != nil {
		return l, err
	}
	if err := l.Buffer.check(); err != nil {
		return l, err
	}
	smallest, largest := math.Inf(1), 0.0
	for i, f := range l.Flows {
		if !isAmount(f.Weight) || !isAmount(f.Limit) {
			return l, fmt.Errorf("flow %d has weight %v and limit %v; they must be 0 or more, and finite",
				i, f.Weight, f.Limit)
		}
		if f.Weight > 0 {
			smallest = min(smallest, f.Weight)
			largest = max(largest, f.Weight)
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
