package simulate

import (
	"github.com/fairtail/fairtail/replay/internal/discipline"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/traces"
)

// These are packets. A section must be long enough to pay for engines of its own, and for adding up their measurements.
const (
	shortestSection       = 1 << 18
	sectionPerFlow        = 32
	sectionPerTrackedFlow = 4096
	// longestSection keeps down the memory, since a section's packets wait for their turn.
	longestSection = 1 << 21
)

// sectionLength returns the fewest packets in a section of a replay, or 0 if that cannot be cut.
// It must not depend on the machine, since the rounding of sums depends on it.
func sectionLength(in *input.Input, own discipline.Own) int {
	if in.Fluid || in.RunsTC() || in.Link.Schedule != nil {
		return 0
	}
	for _, name := range in.Scenario.Link.Schedulers {
		if !discipline.Named(name, own).Forgets {
			return 0
		}
	}
	length := max(shortestSection, sectionPerFlow*len(in.Flows), sectionPerTrackedFlow*len(in.Tracked))
	if length > longestSection {
		return 0
	}
	return length
}

// cutter finds where the sections begin. It needs no scheduling for that: no link that works while it has packets holds
// more bytes than one queue of all flows without a limit.
type cutter struct {
	rate   float64
	length int64 // the fewest packets in a section

	packets   int64 // so far
	cutFrom   int64 // the count of packets from which the next section may begin
	busyStart traces.Time
	busyBytes int64 // that have arrived since then
}

func newCutter(rate traces.Rate, length int) *cutter {
	return &cutter{rate: float64(rate), length: int64(length), cutFrom: int64(length)}
}

// cut hands a batch on as a part of its section, or as parts of several. The first section must have begun.
func (c *cutter) cut(part inflow, into sectionServer) error {
	for {
		n := c.take(part)
		rest := part.packets[n:]
		part.packets = part.packets[:n]
		if err := into.serve(part); err != nil || len(rest) == 0 {
			return err
		}
		if err := into.serve(inflow{opens: noStretch, last: true}); err != nil {
			return err
		}
		if err := into.begin(c.packets); err != nil {
			return err
		}
		c.cutFrom = c.packets + c.length
		part.packets = rest
	}
}

// take counts a batch's packets up to the end of the present section, and returns how many those are.
// A batch that opens a stretch is never cut, so each later section begins within a stretch.
func (c *cutter) take(b inflow) int {
	for i, p := range b.packets {
		unused := c.rate*p.Time.SecondsSince(c.busyStart) - float64(c.busyBytes)
		if unused >= 0 || c.packets == 0 {
			// The margin is far above any engine's rounding.
			surelyIdle := unused > 1+1e-9*float64(c.busyBytes)
			if c.packets >= c.cutFrom && b.opens == noStretch && surelyIdle {
				return i
			}
			c.busyStart, c.busyBytes = p.Time, 0
		}
		c.busyBytes += int64(p.Bytes)
		c.packets++
	}
	return len(b.packets)
}
