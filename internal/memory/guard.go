package memory

import (
	"context"
	"runtime"
	"sync"

	"golang.org/x/sync/semaphore"
)

// livePart is how much of the limit may be needed. The rest is for garbage, without which the collector never rests.
const livePart = 0.9

// Process is what only the owner of the process may do about its memory.
type Process struct {
	// TuneCollector is told how many bytes the Go runtime should keep to, whenever that changes.
	TuneCollector func(bytes float64)
	// Abort ends the process, when there is no job to cancel or no time to wait for it.
	Abort func(error)
}

// Guard keeps the jobs of a process within one limit, which they share.
type Guard struct {
	system  system
	process Process

	// cores are what the jobs take to run. A job that takes several has fewer others beside it.
	cores     *semaphore.Weighted
	coreCount int64
	// allocating is shared by the large allocations that are under way. One that is short of room holds it alone.
	allocating sync.RWMutex

	lock           sync.Mutex
	given          Limit // by the user
	limit, ceiling Limit
	promised       float64 // to the large allocations that are under way
	jobs           []*job  // those that run, the oldest first
	ended          int     // how many jobs
}

type guardKey struct{}

// Watch returns a context whose jobs keep within most of what the system allows. The guard works until ctx ends.
func Watch(ctx context.Context, process Process) context.Context {
	return newGuard(thisSystem(), process).start(ctx)
}

func newGuard(s system, process Process) *Guard {
	cores := int64(runtime.GOMAXPROCS(0))
	g := &Guard{system: s, process: process, cores: semaphore.NewWeighted(cores), coreCount: cores}
	g.setLimit(unlimited)
	return g
}

func (g *Guard) start(ctx context.Context) context.Context {
	go g.watchNeed(ctx)
	if g.process.Abort != nil {
		go g.watchCeiling(ctx)
	}
	return context.WithValue(ctx, guardKey{}, g)
}

// SetLimit gives the guard of a context the limit from the command line, which outranks that of any scenario.
func SetLimit(ctx context.Context, bytes float64) {
	if g, ok := ctx.Value(guardKey{}).(*Guard); ok {
		g.setLimit(Limit{bytes, fromFlag})
	}
}

func (g *Guard) setLimit(given Limit) {
	g.lock.Lock()
	defer g.lock.Unlock()
	if g.given.source == fromFlag && given.source != fromFlag {
		return
	}
	g.given = given
	g.limit, g.ceiling = g.system.settle(given)
	if g.process.TuneCollector != nil {
		g.process.TuneCollector(g.limit.Bytes - programBytes)
	}
}

func (g *Guard) currentLimit() Limit {
	g.lock.Lock()
	defer g.lock.Unlock()
	return g.limit
}
