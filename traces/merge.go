package traces

import (
	"math"
	"math/bits"
)

const (
	ended = Time(math.MaxInt64)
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
	losers  []contender // losers[0] is the winner
}

type contender struct {
	time   Time
	stream uint64
}

// precedes returns all ones if a goes before b, else 0.
func (a contender) precedes(b contender) uint64 {
	const sign = 1 << 63
	_, borrow := bits.Sub64(a.stream, b.stream, 0)
	_, borrow = bits.Sub64(uint64(a.time)^sign, uint64(b.time)^sign, borrow)
	return -borrow
}

func (m *merger) head(stream int) (contender, error) {
	c := &m.cursors[stream]
	if ok, err := c.fill(); !ok {
		return contender{ended, uint64(stream)}, err
	}
	return contender{c.pending[0].Time, uint64(stream)}, nil
}

// play returns the winner below a node, and notes the losers.
func (m *merger) play(node int) (contender, error) {
	if node >= len(m.cursors) {
		return m.head(node - len(m.cursors))
	}
	winner, err := m.play(2 * node)
	if err != nil {
		return winner, err
	}
	loser, err := m.play(2*node + 1)
	if loser.precedes(winner) != 0 {
		winner, loser = loser, winner
	}
	m.losers[node] = loser
	return winner, err
}

func (m *merger) Read(batch []Packet) (n int, err error) {
	if m.losers == nil {
		m.losers = make([]contender, len(m.cursors))
		if m.losers[0], err = m.play(1); err != nil {
			return 0, err
		}
	}
	losers, winner := m.losers, m.losers[0]
	for ; n < len(batch) && winner.time != ended; n++ {
		stream := int(winner.stream)
		c := &m.cursors[stream]
		batch[n], c.pending = c.pending[0], c.pending[1:]
		if len(c.pending) > 0 {
			winner.time = c.pending[0].Time
		} else if winner, err = m.head(stream); err != nil {
			return 0, err
		}
		for node := (stream + len(losers)) >> 1; node > 0; node >>= 1 {
			other := losers[node]
			swap := other.precedes(winner)
			time, stream := (other.time^winner.time)&Time(swap), (other.stream^winner.stream)&swap
			losers[node] = contender{other.time ^ time, other.stream ^ stream}
			winner = contender{winner.time ^ time, winner.stream ^ stream}
		}
	}
	losers[0] = winner
	return countOrEOF(n)
}
