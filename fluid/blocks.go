package fluid

import (
	"slices"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// blocks divides a queue's tail by time.
type blocks struct {
	cuts                 []tail.Block // each from the start
	start, nextCut, step traces.Time
}

// KeepBlocks makes the queue keep its backlog's tail in blocks from start on. A block
// ends where the first busy period begins after a multiple of the given length.
func (q *blocks) KeepBlocks(start, length traces.Time) {
	q.start, q.step, q.nextCut = start, max(length, 1), start+length
}

func (q *blocks) cut(now traces.Time, meter *tail.Meter) {
	seconds := now.SecondsSince(q.start)
	q.cuts = append(q.cuts, tail.Block{Seconds: seconds, Tail: meter.BacklogTail(seconds)})
	q.nextCut = now + min(q.step-(now-q.start)%q.step, traces.Never-max(now, 0))
}

// Blocks returns the blocks of KeepBlocks, given the tail that Close measured and its window in seconds.
func (q *blocks) Blocks(whole tail.Curve, window float64) []tail.Block {
	blocks := append(slices.Clone(q.cuts), tail.Block{Seconds: window, Tail: whole})
	for i := len(blocks) - 1; i > 0; i-- {
		upTo, before := blocks[i], blocks[i-1]
		own := tail.Block{Seconds: upTo.Seconds - before.Seconds, Tail: slices.Clone(upTo.Tail)}
		for k := range own.Tail {
			p, earlier := &own.Tail[k], before.Tail[min(k, len(before.Tail)-1)]
			p.CCDF = max(p.CCDF*upTo.Seconds-earlier.CCDF*before.Seconds, 0) / own.Seconds
			if p.Excursions -= earlier.Excursions; p.Excursions == 0 || own.Seconds <= 0 {
				p.CCDF = 0
			}
		}
		blocks[i] = own
	}
	return blocks
}
