package ingest

import (
	"math/bits"
	"math/rand/v2"
)

const (
	// slotsPerEntry keeps the table at most a quarter full, so that most searches end at the first slot.
	slotsPerEntry = 4
	fewestSlots   = 64
)

// flowTable maps flow ids to flow numbers. It is a hash table with linear probing.
// A look-up in Go's own map would take as long as all the rest of reading a packet.
type flowTable struct {
	// slots holds positions in entries, counted from 1, and 0 where it is empty. Its length is a power of two.
	slots   []int32
	entries []flowTableEntry
	// seeds are random, so that no traffic can be made to collide. The flows' numbers do not depend on them.
	seeds [5]uint64
}

type flowTableEntry struct {
	id   flowID
	flow int32
}

// mix folds the 128-bit product of two words into one, so that every bit of both affects the result.
func mix(a, b uint64) uint64 {
	high, low := bits.Mul64(a, b)
	return high ^ low
}

// firstSlot hashes an id to the slot at which a search for it starts.
func (t *flowTable) firstSlot(id *flowID) int {
	lowHalves := mix(id.source.Low^t.seeds[0], id.destination.Low^t.seeds[1])
	highHalves := mix(id.source.High^t.seeds[2], id.destination.High^t.seeds[3])
	// The ports do not lie side by side here, or the compiler would load both at once, which stalls after their stores.
	rest := uint64(id.sourcePort) | uint64(id.network)<<16 | uint64(id.destinationPort)<<32 | uint64(id.number)<<48
	return int(mix(lowHalves^highHalves^rest, t.seeds[4])) & (len(t.slots) - 1)
}

// nextSlot returns the slot after the given one, and after the last the first.
func (t *flowTable) nextSlot(at int) int { return (at + 1) & (len(t.slots) - 1) }

// find returns the number of the flow with this id, or noFlow.
func (t *flowTable) find(id *flowID) int32 {
	if len(t.slots) == 0 {
		return noFlow
	}
	for at := t.firstSlot(id); t.slots[at] != 0; at = t.nextSlot(at) {
		// The fields are compared one by one, because comparing the whole structs would call a function.
		e := &t.entries[t.slots[at]-1]
		if e.id.source == id.source && e.id.destination == id.destination &&
			e.id.sourcePort == id.sourcePort && e.id.destinationPort == id.destinationPort &&
			e.id.number == id.number && e.id.network == id.network && e.id.hasPorts == id.hasPorts {
			return e.flow
		}
	}
	return noFlow
}

// add enters an id that is not in the table yet.
func (t *flowTable) add(id *flowID, flow int32) {
	t.entries = append(t.entries, flowTableEntry{id: *id, flow: flow})
	if slotsPerEntry*len(t.entries) > len(t.slots) {
		t.grow()
		return
	}
	t.place(len(t.entries) - 1)
}

// grow doubles the slots, draws new seeds, and places all entries again.
func (t *flowTable) grow() {
	t.slots = make([]int32, max(2*len(t.slots), fewestSlots))
	for i := range t.seeds {
		t.seeds[i] = rand.Uint64() | 1<<63 | 1 // A large, odd factor mixes well.
	}
	for i := range t.entries {
		t.place(i)
	}
}

// place gives an entry the first free slot from its own on.
func (t *flowTable) place(entry int) {
	at := t.firstSlot(&t.entries[entry].id)
	for t.slots[at] != 0 {
		at = t.nextSlot(at)
	}
	t.slots[at] = int32(entry + 1)
}
