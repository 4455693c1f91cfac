package memory

import (
	"context"
	"errors"
	"slices"
	"time"
)

const (
	// watchInterval is short enough that a heap grows by only some megabytes between two looks.
	watchInterval = 10 * time.Millisecond
	// restFactor keeps the guard's own collections to a small part of the time.
	restFactor = 4
	// ceilingPart is how near the process may come to its ceiling.
	ceilingPart = 0.97
	// overshoot is by what factor a job that was stopped may pass the limit, while it comes to an end.
	overshoot = 1.1
)

// wait waits for some time, and reports false if ctx ends first.
func wait(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}

// watchNeed stops jobs whenever more memory is needed than the limit allows.
func (g *Guard) watchNeed(ctx context.Context) {
	for rest := watchInterval; wait(ctx, rest); {
		rest = watchInterval
		ended, stopping := g.state()
		if stopping || !g.exceeded(measure()) {
			continue
		}
		// The last collection may have seen much that is garbage by now.
		start := time.Now()
		if g.exceeded(collectAndMeasure()) {
			g.stopJobs(ended)
		} else {
			rest += restFactor * time.Since(start)
		}
	}
}

// state returns how many jobs have ended, and whether one that was stopped has yet to let go of its memory.
func (g *Guard) state() (ended int, stopping bool) {
	g.lock.Lock()
	defer g.lock.Unlock()
	return g.ended, slices.ContainsFunc(g.jobs, func(j *job) bool { return j.verdict != nil })
}

// exceeded reports whether too much is needed, or the system has no room for the next leap.
func (g *Guard) exceeded(u usage) bool {
	g.lock.Lock()
	defer g.lock.Unlock()
	if u.needed() > livePart*g.limit.Bytes {
		return true
	}
	leap := g.largestNeed().Leap * u.live
	return leap > 0 && (u.needed()+leap > ceilingPart*g.ceiling.Bytes || !u.hasAddresses(leap, g.system.addresses))
}

// stopJobs stops the younger half of the jobs, which have the least work to lose, or else the only one.
// It takes how many had ended when the memory was measured.
func (g *Guard) stopJobs(ended int) {
	g.lock.Lock()
	defer g.lock.Unlock()
	if g.ended != ended {
		return // The memory may have been that of the job which has just ended.
	}
	if len(g.jobs) == 0 && g.process.Abort != nil {
		g.process.Abort(g.shortage())
	}
	for _, j := range g.jobs[len(g.jobs)/2:] {
		_ = j.stop() // The job returns its verdict itself.
	}
}

// watchCeiling aborts the process if its memory still grows where no job can be stopped in time.
// It has a goroutine of its own, because watchNeed may wait seconds for a collection.
func (g *Guard) watchCeiling(ctx context.Context) {
	for wait(ctx, watchInterval) {
		if err := g.emergency(measure()); err != nil {
			g.process.Abort(err)
			return
		}
	}
}

// emergency returns an error if the system is about to end the process, or a job that has failed grows on.
func (g *Guard) emergency(u usage) error {
	g.lock.Lock()
	defer g.lock.Unlock()
	for _, j := range g.jobs {
		failed := j.verdict != nil && !errors.Is(j.verdict, errCrowded)
		growsOn := u.held() > overshoot*g.limit.Bytes || g.largestNeed().Uncancellable
		if failed && growsOn {
			return j.verdict
		}
	}
	if u.held() > ceilingPart*g.ceiling.Bytes || u.mapped > g.system.addresses.Bytes {
		return g.shortage()
	}
	return nil
}
