package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

const (
	largeHeap      = 64 << 20
	thriftyPercent = 10
)

// watchHeap stops a large heap from doubling between collections. It is then mostly the flows' state, which stays.
func watchHeap() {
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	if metrics.Read(live); live[0].Value.Uint64() > largeHeap {
		debug.SetGCPercent(max(thriftyPercent, int(100*largeHeap/live[0].Value.Uint64())))
	} else {
		debug.SetGCPercent(100)
	}
	runtime.AddCleanup(new([64]byte), func(struct{}) { watchHeap() }, struct{}{}) // after the next collection
}
