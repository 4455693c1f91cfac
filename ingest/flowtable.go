package ingest

import (
	"math/bits"
	"math/rand/v2"
)

// flowTable maps flow ids to flow numbers, by open addressing. Go's own map would take as long as all the rest of reading a packet.
type flowTable struct {
	slots   []int32 // positions in entries, from 1; a power of two of them, at most a quarter used
	entries []flowTableEntry
	seeds   [5]uint64 // random, so that no traffic can be made to collide
}

type flowTableEntry struct {
	id   flowID
	flow int32
}

func mix(a, b uint64) uint64 {
	high, low := bits.Mul64(a, b)
	return high ^ low
}

func (t *flowTable) start(id *flowID) int {
	rest := uint64(id.sourcePort) | uint64(id.destinationPort)<<16 | uint64(id.number)<<32 | uint64(id.network)<<48
	hash := mix(id.source.Low^t.seeds[0], id.destination.Low^t.seeds[1]) ^ mix(id.source.High^t.seeds[2], id.destination.High^t.seeds[3])
	return int(mix(hash^rest, t.seeds[4])) & (len(t.slots) - 1)
}

func (t *flowTable) find(id *flowID) int32 {
	if len(t.slots) == 0 {
		return noFlow
	}
	for at := t.start(id); t.slots[at] != 0; at = (at + 1) & (len(t.slots) - 1) {
		e := &t.entries[t.slots[at]-1]
		if e.id.source == id.source && e.id.destination == id.destination && e.id.sourcePort == id.sourcePort &&
			e.id.destinationPort == id.destinationPort && e.id.number == id.number && e.id.network == id.network && e.id.marked == id.marked {
			return e.flow
		}
	}
	return noFlow
}

func (t *flowTable) add(id *flowID, flow int32) {
	t.entries = append(t.entries, flowTableEntry{*id, flow})
	from := len(t.entries) - 1
	if 4*len(t.entries) > len(t.slots) {
		t.slots, from = make([]int32, max(2*len(t.slots), 64)), 0
		for i := range t.seeds {
			t.seeds[i] = rand.Uint64() | 1<<63 | 1
		}
	}
	for i := from; i < len(t.entries); i++ {
		at := t.start(&t.entries[i].id)
		for t.slots[at] != 0 {
			at = (at + 1) & (len(t.slots) - 1)
		}
		t.slots[at] = int32(i + 1)
	}
}
