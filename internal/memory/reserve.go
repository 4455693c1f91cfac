package memory

import "context"

// smallBlock is the most bytes of an allocation that is left to the guard's watch.
const smallBlock = 2 << 20

// Reserve calls work, which may allocate so many bytes in a few steps, if there is room for them.
// Otherwise it stops the context's job, and returns why. The work must not call Reserve itself.
func Reserve(ctx context.Context, bytes float64, work func()) error {
	j, ok := ctx.Value(jobKey{}).(*job)
	if !ok || bytes <= smallBlock {
		work()
		return nil
	}
	if j.guard.allocateBesideOthers(bytes, work) || j.guard.allocateAlone(bytes, work) {
		return nil
	}
	j.guard.lock.Lock()
	defer j.guard.lock.Unlock()
	return j.stop()
}

// Make is [Reserve] for work that makes something, and can fail.
func Make[T any](ctx context.Context, bytes float64, work func() (T, error)) (made T, err error) {
	if stopped := Reserve(ctx, bytes, func() { made, err = work() }); stopped != nil {
		return made, stopped
	}
	return made, err
}

// allocateBesideOthers does the work if there is room for all allocations under way, even beside the garbage.
func (g *Guard) allocateBesideOthers(bytes float64, work func()) bool {
	g.allocating.RLock()
	defer g.allocating.RUnlock()
	promised := g.promise(bytes)
	defer g.promise(-bytes)
	if !g.hasRoomNow(promised) {
		return false
	}
	work()
	return true
}

// allocateAlone waits for the other allocations to end, and does the work if there is room without the garbage.
func (g *Guard) allocateAlone(bytes float64, work func()) bool {
	g.allocating.Lock()
	defer g.allocating.Unlock()
	if !g.hasRoomNow(bytes) && !g.hasRoomOnceCollected(bytes) {
		return false
	}
	work()
	return true
}

// promise adds to the bytes of the allocations under way, and returns their sum.
func (g *Guard) promise(bytes float64) float64 {
	g.lock.Lock()
	defer g.lock.Unlock()
	g.promised += bytes
	return g.promised
}

func (g *Guard) hasRoomNow(bytes float64) bool {
	limit := g.currentLimit()
	u := measure()
	return u.held()+bytes <= limit.Bytes && u.hasAddresses(bytes, g.system.addresses)
}

// hasRoomOnceCollected asks for more room than hasRoomNow, or else the next allocation would collect again.
func (g *Guard) hasRoomOnceCollected(bytes float64) bool {
	limit := g.currentLimit()
	u := collectAndMeasure()
	return u.needed()+bytes <= livePart*limit.Bytes && u.hasAddresses(bytes, g.system.addresses)
}
