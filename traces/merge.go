package traces

import (
	"math/bits"
)

const (
	ended = Never
	// mergeBuffer is the number of packets read ahead, over all the streams of a merge.
	mergeBuffer = 1 << 15
)

// Merge interleaves streams by time. Of packets with the same time, those of the earlier stream come first.
func Merge(streams ...Stream) Stream {
	switch len(streams) {
	case 0:
		return FromSlice(nil)
	case 1:
		return streams[0]
	}
	each := min(max(mergeBuffer/len(streams), 2), 128)
	buffer := make([]Packet, each*len(streams))
	m := &merger{cursors: make([]cursor, len(streams))}
	for i, s := range streams {
		m.cursors[i] = cursor{source: s, buffer: buffer[i*each : (i+1)*each]}
	}
	return m
}

// merger is a tournament tree. Unlike a heap's, its path to the root is known
// beforehand, so a packet costs no mispredicted branch.
type merger struct {
	cursors []cursor
	// losers[0] is the winner. The leaves, which are not stored, are the streams
	// in their order, filled up to a power of two: on a tie the left one wins.
	losers []contender
}

type contender struct {
	time   Time
	stream int
}

func (m *merger) head(stream int) (contender, error) {
	if stream >= len(m.cursors) {
		return contender{ended, stream}, nil
	}
	c := &m.cursors[stream]
	if ok, err := c.fill(); !ok {
		return contender{ended, stream}, err
	}
	return contender{c.pending[0].Time, stream}, nil
}

// play returns the winner below a node, and notes the losers.
func (m *merger) play(node int) (contender, error) {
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
		m.losers = make([]contender, 1<<bits.Len(uint(len(m.cursors)-1)))
		if m.losers[0], err = m.play(1); err != nil {
			return 0, err
		}
	}
	winner := m.losers[0]
	for ; n < len(batch) && winner.time != ended; n++ {
		c := &m.cursors[winner.stream]
		if batch[n] = c.pending[0]; len(c.pending) > 1 {
			c.pending = c.pending[1:]
			winner.time = c.pending[0].Time
		} else {
			c.pending = nil
			if winner, err = m.head(winner.stream); err != nil {
				return 0, err
			}
		}
		winner = climb(m.losers, winner)
	}
	m.losers[0] = winner
	return countOrEOF(n)
}

// climb plays a stream's next packet against the losers on the way to the root, and returns the new winner.
func climb(losers []contender, winner contender) contender {
	for from := uint(winner.stream + len(losers)); from > 1; from >>= 1 {
		other := &losers[from>>1]
		const sign = 1 << 63
		_, beaten := bits.Sub64(uint64(other.time)^sign, uint64(winner.time)^sign, uint64(from&1))
		time, stream := (other.time^winner.time)&-Time(beaten), (other.stream^winner.stream)&-int(beaten)
		other.time, other.stream = other.time^time, other.stream^stream
		winner = contender{winner.time ^ time, winner.stream ^ stream}
	}
	return winner
}
