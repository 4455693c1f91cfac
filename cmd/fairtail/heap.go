package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

const (
	// heapGrowth is by how many bytes a large heap may grow between two collections.
	heapGrowth = 64 << 20
	// The growth as a percentage of the live heap, which is what GOGC sets, stays between these.
	leastGCPercent   = 10
	defaultGCPercent = 100
)

// watchHeap tunes the garbage collector, now and after every collection, unless the user has set GOGC.
//
// Go lets the heap double between collections. A large heap here is mostly the
// state of the flows, which stays alive, so that would only double the memory needed.
func watchHeap() {
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(gcPercent(live[0].Value.Uint64()))

	// Nothing refers to this object, so its cleanup runs after the next collection.
	// It is too large for the runtime to pack it with others that might stay alive.
	garbage := new([64]byte)
	runtime.AddCleanup(garbage, func(struct{}) { watchHeap() }, struct{}{})
}

// gcPercent returns by what percentage a heap with this many live bytes may grow before the next collection.
func gcPercent(liveBytes uint64) int {
	if liveBytes <= heapGrowth {
		return defaultGCPercent
	}
	return max(leastGCPercent, int(100*heapGrowth/liveBytes))
}

// usersHeapLimit is the limit from GOMEMLIMIT, which is the largest int64 if that is not set.
var usersHeapLimit = debug.SetMemoryLimit(-1)

// limitHeap has the collector work harder, and give memory back to the system, as the runtime nears so many bytes.
func limitHeap(bytes float64) {
	// Under a lower limit the collector would never rest. Such a run is refused in any case.
	const least = 8 << 20
	if bytes < float64(usersHeapLimit) {
		debug.SetMemoryLimit(int64(max(bytes, least)))
	} else {
		debug.SetMemoryLimit(usersHeapLimit)
	}
}
