package memory

import (
	"context"
	"errors"
	"slices"
)

// job is one attempt at some work. The lock of its guard covers its needs and its verdict.
type job struct {
	guard   *Guard
	cancel  context.CancelCauseFunc
	needs   [kinds]Need
	verdict error // why it was stopped: an [*Error], errCrowded, or nil
}

type jobKey struct{}

// errCrowded stops a job that may well fit once fewer others run beside it.
var errCrowded = errors.New("the jobs do not fit into memory together")

// Run does some work as a job of the context's guard. A scenario's limit in bytes, unless 0, becomes the
// guard's, or gets a guard of its own if the context has none.
//
// Jobs of one guard may run at once. If they do not fit together, some are cancelled and begun again with
// fewer beside them, so their work must be such that it can be repeated. Only a job that ran alone fails.
func Run[T any](ctx context.Context, limit float64, work func(context.Context) (T, error)) (T, error) {
	g, guarded := ctx.Value(guardKey{}).(*Guard)
	if !guarded && limit == 0 {
		return work(ctx)
	}
	ctx, end := context.WithCancel(ctx)
	defer end()
	if !guarded {
		g = newGuard(unknownSystem, Process{})
		ctx = g.start(ctx)
	}
	if limit > 0 {
		g.setLimit(Limit{limit, fromScenario})
	}

	for cores := int64(1); ; cores = min(2*cores, g.coreCount) {
		var result T
		err := g.attempt(ctx, cores, func(ctx context.Context) (err error) {
			result, err = work(ctx)
			return err
		})
		if !errors.Is(err, errCrowded) {
			return result, err
		}
	}
}

// attempt waits for some of the cores, and then does the work once.
func (g *Guard) attempt(ctx context.Context, cores int64, work func(context.Context) error) error {
	if err := g.cores.Acquire(ctx, cores); err != nil {
		return err
	}
	defer g.cores.Release(cores)
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	j := &job{guard: g, cancel: cancel}

	g.lock.Lock()
	g.jobs = append(g.jobs, j)
	g.lock.Unlock()

	err := work(context.WithValue(ctx, jobKey{}, j))

	g.lock.Lock()
	defer g.lock.Unlock()
	g.jobs = slices.DeleteFunc(g.jobs, func(other *job) bool { return other == j })
	g.ended++
	// Work that was cancelled returns the error of its context, which does not say why.
	if err != nil && j.verdict != nil {
		return j.verdict
	}
	return err
}

// Note tells what the context's job takes memory for, so that an error can name it.
func Note(ctx context.Context, needs ...Need) {
	j, ok := ctx.Value(jobKey{}).(*job)
	if !ok {
		return
	}
	j.guard.lock.Lock()
	defer j.guard.lock.Unlock()
	for _, need := range needs {
		j.needs[need.Kind] = need
	}
}

// Fits reports whether some needs together could be within the limit.
func Fits(ctx context.Context, needs ...Need) bool {
	j, ok := ctx.Value(jobKey{}).(*job)
	if !ok {
		return true
	}
	limit := j.guard.currentLimit()
	return leastLimit(needs) <= limit.Bytes
}

// Expect notes some needs that will all be there at once, and returns an [*Error] unless they could fit.
func Expect(ctx context.Context, needs ...Need) error {
	Note(ctx, needs...)
	if Fits(ctx, needs...) {
		return nil
	}
	limit := ctx.Value(jobKey{}).(*job).guard.currentLimit()
	return &Error{Need: blame(needs, limit), Least: leastLimit(needs), Limit: limit}
}

func leastLimit(needs []Need) float64 {
	bytes := programBytes
	for _, need := range needs {
		bytes += need.Bytes
	}
	return bytes / livePart
}

// stop cancels a job for want of memory, and returns its verdict. It needs the guard's lock to be held.
func (j *job) stop() error {
	switch {
	case j.verdict != nil:
	case len(j.guard.jobs) > 1:
		j.verdict = errCrowded
	default:
		j.verdict = j.guard.shortage()
	}
	j.cancel(j.verdict)
	return j.verdict
}

// shortage returns the error for the jobs that run. It needs the lock to be held.
func (g *Guard) shortage() *Error { return &Error{Need: g.largestNeed(), Limit: g.limit} }

// largestNeed needs the lock to be held.
func (g *Guard) largestNeed() Need {
	var needs []Need
	for _, j := range g.jobs {
		needs = append(needs, j.needs[:]...)
	}
	return blame(needs, g.limit)
}
