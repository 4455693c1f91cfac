package traces

import "math/bits"

// A merge reads mergeBuffer packets ahead over all its streams, within the given limits for each stream.
const (
	mergeBuffer    = 1 << 15
	leastReadAhead = 2
	mostReadAhead  = 128
)

// Merge interleaves streams by time. Of packets with the same time, those of the earlier stream come first.
func Merge(streams ...Stream) Stream {
	switch len(streams) {
	case 0:
		return FromSlice(nil)
	case 1:
		return streams[0]
	}
	each := min(max(mergeBuffer/len(streams), leastReadAhead), mostReadAhead)
	buffer := make([]Packet, each*len(streams))
	m := &merger{cursors: make([]cursor, len(streams))}
	for i, s := range streams {
		m.cursors[i] = cursor{source: s, buffer: buffer[i*each : (i+1)*each]}
	}
	return m
}

// merger is a tournament tree, also called a tree of losers. The streams' next packets play matches in pairs, and the
// earlier packet wins. Once the overall winner is taken, only the matches on its stream's path to the root are played
// again. Unlike a heap's path, that one is known beforehand, so a packet costs no mispredicted branch.
type merger struct {
	cursors []cursor
	// losers[n] lost the match at node n, whose children are 2n and 2n+1, and losers[0] is the overall winner. The
	// leaves are not stored. They are the streams in their order, padded with empty ones to a power of two.
	losers []nextEvent
}

// nextEvent is the time of a source's next packet or change of rate. It is [Never] once the source has ended.
type nextEvent struct {
	time   Time
	source int
}

// head returns the next event of a stream.
func (m *merger) head(stream int) (nextEvent, error) {
	if stream >= len(m.cursors) {
		return nextEvent{time: Never, source: stream}, nil
	}
	c := &m.cursors[stream]
	if ok, err := c.fill(); !ok {
		return nextEvent{time: Never, source: stream}, err
	}
	return nextEvent{time: c.pending[0].Time, source: stream}, nil
}

// play plays all the matches below a node for the first time. It notes the losers, and returns the winner.
func (m *merger) play(node int) (nextEvent, error) {
	if node >= len(m.losers) {
		return m.head(node - len(m.losers))
	}
	winner, err := m.play(2 * node)
	if err != nil {
		return winner, err
	}
	loser, err := m.play(2*node + 1)
	if loser.time < winner.time {
		winner, loser = loser, winner
	}
	m.losers[node] = loser
	return winner, err
}

func (m *merger) Read(batch []Packet) (n int, err error) {
	if m.losers == nil {
		leaves := 1 << bits.Len(uint(len(m.cursors)-1))
		m.losers = make([]nextEvent, leaves)
		if m.losers[0], err = m.play(1); err != nil {
			return 0, err
		}
	}
	winner := m.losers[0]
	for ; n < len(batch) && winner.time != Never; n++ {
		c := &m.cursors[winner.source]
		batch[n] = c.pending[0]
		if len(c.pending) > 1 {
			c.pending = c.pending[1:]
			winner.time = c.pending[0].Time
		} else {
			c.pending = nil
			if winner, err = m.head(winner.source); err != nil {
				return 0, err
			}
		}
		winner = playAgain(m.losers, winner)
	}
	m.losers[0] = winner
	return countOrEOF(n)
}

// playAgain plays a stream's next packet against the losers on its way to the root, and returns the new winner.
func playAgain(losers []nextEvent, winner nextEvent) nextEvent {
	const sign = 1 << 63 // flipping it gives unsigned numbers the order of the signed ones
	for from := uint(winner.source + len(losers)); from > 1; from >>= 1 {
		other := &losers[from>>1]
		// The borrow is 1 if other is earlier. For a winner from the right, where from is odd, it is 1 on a tie too.
		_, beaten := bits.Sub64(uint64(other.time)^sign, uint64(winner.time)^sign, uint64(from&1))
		// If the winner is beaten, the two swap places. The masks do that without a branch.
		time := (other.time ^ winner.time) & -Time(beaten)
		source := (other.source ^ winner.source) & -int(beaten)
		other.time ^= time
		other.source ^= source
		winner.time ^= time
		winner.source ^= source
	}
	return winner
}
