package simulate

import (
	"context"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
)

// The methods in this file answer what theory asks about a pass.

// BacklogsAlone plays the input again, and returns the backlogs of some flows alone at other rates.
// They are measured over the pass's own window, so that they can be set beside its tails.
func (p *Pass) BacklogsAlone(ctx context.Context, asked []input.FlowRate) ([]tail.Distribution, error) {
	queues := make([]queue, len(asked))
	byFlow := make([][]queue, len(p.Input.Flows))
	for i, a := range asked {
		q, err := newQueue(p.Input, a.Rate, fluid.Buffer{})
		if err != nil {
			return nil, err
		}
		queues[i] = q
		byFlow[a.Flow] = append(byFlow[a.Flow], q)
	}
	err := playInto(ctx, p.Input, p.options, func(b *batch) error {
		for _, packet := range b.packets {
			for _, q := range byFlow[packet.Flow] {
				q.arrive(packet)
			}
		}
		for _, change := range b.changes {
			for _, q := range byFlow[change.Flow] {
				q.changeRate(change)
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	backlogs := make([]tail.Distribution, len(asked))
	for i, q := range queues {
		backlogs[i] = discountLoops(q.close(p.window), p.Input.Flows[asked[i].Flow].Passes).Backlog
	}
	return backlogs, nil
}

// LongBursts returns the part of the time for which the input's long bursts alone keep the link's
// backlog above a level. It is nil unless the input has a trace that is long enough, at a constant rate.
func (p *Pass) LongBursts() theory.Tail {
	if len(p.runs) == 0 {
		return nil
	}
	return func(level float64) float64 {
		var seconds float64
		for _, runs := range p.runs {
			seconds = max(seconds, runs.SecondsAbove(level))
		}
		return seconds / p.window.seconds()
	}
}
