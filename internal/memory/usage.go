package memory

import (
	"runtime"
	"runtime/metrics"
)

// programBytes is about how much of the executable is resident. The runtime does not count that.
const programBytes = 20e6

// usage is the process's memory at one moment, in bytes.
type usage struct {
	mapped    float64 // all address space that the runtime has made writable
	idle      float64 // the part of that which is free pages of the heap
	overhead  float64 // the part that is no heap: stacks, and the runtime's own records
	live      float64 // the objects that the last collection found reachable
	allocated float64 // since the process began
}

// held returns all memory that is in use, with the garbage.
func (u usage) held() float64 { return programBytes + u.mapped - u.idle }

// needed returns the memory in use without the garbage.
func (u usage) needed() float64 { return programBytes + u.overhead + u.live }

func measure() usage {
	samples := [...]metrics.Sample{
		{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/free:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
		{Name: "/memory/classes/heap/objects:bytes"},
		{Name: "/memory/classes/heap/unused:bytes"},
		{Name: "/gc/heap/live:bytes"},
		{Name: "/gc/heap/allocs:bytes"},
	}
	metrics.Read(samples[:])
	value := func(i int) float64 { return float64(samples[i].Value.Uint64()) }
	total, free, released, objects, unused := value(0), value(1), value(2), value(3), value(4)
	return usage{
		mapped:    total,
		idle:      free + released,
		overhead:  total - free - released - objects - unused,
		live:      value(5),
		allocated: value(6),
	}
}

// collectAndMeasure returns the usage after a collection.
// A collection takes all that is allocated during it for live, even garbage, so that is left out.
func collectAndMeasure() usage {
	before := measure()
	runtime.GC()
	u := measure()
	u.live = max(u.live-(u.allocated-before.allocated), 0)
	return u
}

// hasAddresses reports whether a block can be allocated in one piece, within a limit on address space.
func (u usage) hasAddresses(block float64, limit Limit) bool {
	if u.mapped+block <= limit.Bytes {
		return true
	}
	// The block must go into a hole in the heap, and the runtime does not tell their sizes. Each large block in use
	// can cut off a hole that is too small, and a few small objects can cut up the rest.
	const holes = 4
	inUse := u.mapped - u.idle
	return u.idle-inUse >= holes*block
}
