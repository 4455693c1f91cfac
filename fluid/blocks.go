package fluid

import (
	"slices"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// blocks divides a queue's backlog tail into stretches of time. Each holds whole busy periods, so that a fit can
// resample them to judge its own error.
type blocks struct {
	cuts    []tail.Block // cumulative: each runs from start until one cut
	start   traces.Time
	length  traces.Time
	nextCut traces.Time // the earliest time for the next cut, or Never if no blocks are kept
}

// KeepBlocks makes the queue keep its backlog's tail in blocks from start on. After each multiple of the given length,
// the block ends where the next busy period begins.
func (b *blocks) KeepBlocks(start, length traces.Time) {
	b.start = start
	b.length = max(length, 1)
	b.nextCut = start + length
}

// cut ends a block. The queue must be empty.
func (b *blocks) cut(now traces.Time, meter *tail.Meter) {
	seconds := now.SecondsSince(b.start)
	b.cuts = append(b.cuts, tail.Block{Seconds: seconds, Tail: meter.BacklogTail(seconds)})
	untilMultiple := b.length - (now-b.start)%b.length
	untilOverflow := traces.Never - max(now, 0)
	b.nextCut = now + min(untilMultiple, untilOverflow)
}

// Blocks returns the blocks of KeepBlocks, given the tail that Close measured and its window in seconds.
func (b *blocks) Blocks(whole tail.Curve, window float64) []tail.Block {
	blocks := append(slices.Clone(b.cuts), tail.Block{Seconds: window, Tail: whole})
	for i := len(blocks) - 1; i > 0; i-- {
		blocks[i] = subtractBlock(blocks[i], blocks[i-1])
	}
	return blocks
}

// subtractBlock returns what is left of a block without its first part. Times above a level add up, and each is the
// CCDF multiplied by the block's seconds.
func subtractBlock(whole, first tail.Block) tail.Block {
	rest := tail.Block{Seconds: whole.Seconds - first.Seconds, Tail: slices.Clone(whole.Tail)}
	for k := range rest.Tail {
		p := &rest.Tail[k]
		earlier := first.Tail[min(k, len(first.Tail)-1)] // a curve is 0 from its last point on
		p.CCDF = max(p.CCDF*whole.Seconds-earlier.CCDF*first.Seconds, 0) / rest.Seconds
		p.Excursions -= earlier.Excursions
		if p.Excursions == 0 || rest.Seconds <= 0 {
			p.CCDF = 0
		}
	}
	return rest
}
