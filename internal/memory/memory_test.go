package memory

import (
	"context"
	"errors"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
)

const megabyte = 1e6

var backlog = Need{Kind: Backlog, Bytes: 10 * megabyte, Cause: "a backlog", Remedy: "lower the load"}

// roomFor returns a limit under which so many more bytes may be needed than are now.
func roomFor(bytes float64) float64 { return (collectAndMeasure().needed() + bytes) / livePart }

func runJob(ctx context.Context, limit float64, work func(context.Context) error) error {
	_, err := Run(ctx, limit, func(ctx context.Context) (struct{}, error) { return struct{}{}, work(ctx) })
	return err
}

func TestTheLimitIsTheLowestThatApplies(t *testing.T) {
	machine, cgroup := Limit{1000, fromMachine}, Limit{2000, fromCgroup}
	s := system{machine: machine, cgroup: cgroup, addresses: Limit{3000, fromAddresses}}
	for _, c := range []struct{ given, limit, ceiling Limit }{
		{unlimited, Limit{900, fromMachine}, machine},
		{Limit{500, fromFlag}, Limit{500, fromFlag}, cgroup},
		{Limit{1500, fromFlag}, Limit{1500, fromFlag}, cgroup}, // the machine may have swap
		{Limit{5000, fromFlag}, Limit{1800, fromCgroup}, cgroup},
	} {
		if limit, ceiling := s.settle(c.given); limit != c.limit || ceiling != c.ceiling {
			t.Errorf("%v gives %v and %v, want %v and %v", c.given, limit, ceiling, c.limit, c.ceiling)
		}
	}
}

func TestThisSystemHasALimit(t *testing.T) {
	if limit, _ := thisSystem().settle(unlimited); limit.Bytes < 10*megabyte || limit.Bytes > 1e15 {
		t.Errorf("the limit is %v", limit)
	}
}

func TestAKnownNeedIsRefusedByItsLargestPart(t *testing.T) {
	flows := Need{Kind: Flows, Bytes: 870 * megabyte, Cause: "9 flows", Remedy: "make fewer"}
	err := runJob(t.Context(), 500*megabyte, func(ctx context.Context) error { return Expect(ctx, backlog, flows) })
	testenv.Says(t, err, "not enough memory for 9 flows: at least 1 GB is needed, "+
		"which is more than the 500 MB that max_memory allows; make fewer, or raise max_memory")
}

func TestWithoutAGuardNothingIsChecked(t *testing.T) {
	var done bool
	testenv.Must(t, runJob(t.Context(), 0, func(ctx context.Context) error {
		return errors.Join(Expect(ctx, Need{Bytes: 1e30}), Reserve(ctx, 1e30, func() { done = true }))
	}))
	if !done {
		t.Error("the work was not done")
	}
}

func TestALargeAllocationIsStoppedBeforeItIsMade(t *testing.T) {
	err := runJob(t.Context(), roomFor(10*megabyte), func(ctx context.Context) error {
		Note(ctx, backlog)
		return Reserve(ctx, 100*megabyte, func() { t.Error("the work was done") })
	})
	testenv.Says(t, err, "not enough memory for a backlog: more is needed than the ", "; lower the load, or ")
}

func TestAJobThatHasGrownInSmallStepsIsCancelled(t *testing.T) {
	err := runJob(t.Context(), roomFor(10*megabyte), func(ctx context.Context) error {
		Note(ctx, backlog)
		var kept [][]byte
		for range 40 {
			kept = append(kept, make([]byte, megabyte))
		}
		<-ctx.Done()
		runtime.KeepAlive(kept)
		return ctx.Err()
	})
	testenv.Says(t, err, "not enough memory for a backlog")
}

var sink []byte

func TestGarbageIsNoNeed(t *testing.T) {
	testenv.Must(t, runJob(t.Context(), roomFor(30*megabyte), func(ctx context.Context) error {
		for range 20 {
			if err := Reserve(ctx, 20*megabyte, func() { sink = make([]byte, 20*megabyte) }); err != nil {
				return err
			}
			sink = nil
		}
		return ctx.Err()
	}))
}

func TestJobsThatDoNotFitTogetherTakeTurns(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	limit := roomFor(30 * megabyte)
	ctx := newGuard(unknownSystem, Process{}).start(t.Context())
	holding, crowded := make(chan struct{}), make(chan struct{})
	var attempts atomic.Int32
	var jobs sync.WaitGroup
	var errs [2]error
	jobs.Go(func() {
		errs[0] = runJob(ctx, limit, func(context.Context) error {
			held := make([]byte, 20*megabyte)
			close(holding)
			<-crowded
			runtime.KeepAlive(held)
			return nil
		})
	})
	<-holding
	jobs.Go(func() {
		errs[1] = runJob(ctx, limit, func(ctx context.Context) error {
			if attempts.Add(1) == 1 {
				defer close(crowded)
			}
			return Reserve(ctx, 20*megabyte, func() {})
		})
	})
	jobs.Wait()
	if err := errors.Join(errs[:]...); err != nil || attempts.Load() != 2 {
		t.Errorf("%v after %d attempts", err, attempts.Load())
	}
}

func TestTheFlagOutranksAScenario(t *testing.T) {
	var tuned float64
	ctx := newGuard(unknownSystem, Process{TuneCollector: func(bytes float64) { tuned = bytes }}).start(t.Context())
	SetLimit(ctx, 1e9)
	testenv.Must(t, runJob(ctx, 1, func(ctx context.Context) error { return Expect(ctx, backlog) }))
	testenv.Near(t, "the collector's limit", tuned, 1e9-programBytes, 0)
}

func TestABlockNeedsNewAddressesOrAHeapThatIsMostlyIdle(t *testing.T) {
	limit := Limit{Bytes: 1000}
	for _, c := range []struct {
		u    usage
		want bool
	}{
		{usage{mapped: 900}, true},
		{usage{mapped: 950, idle: 500}, false},
		{usage{mapped: 950, idle: 900}, true},
	} {
		if got := c.u.hasAddresses(100, limit); got != c.want {
			t.Errorf("%+v: %v", c.u, got)
		}
	}
}

func TestTheProcessIsAbortedOnlyInAnEmergency(t *testing.T) {
	s := system{machine: unlimited, cgroup: Limit{1000 * megabyte, fromCgroup}, addresses: unlimited}
	for _, c := range []struct {
		name    string
		verdict error
		mapped  float64
		aborts  bool
	}{
		{"garbage above the limit", nil, 700, false},
		{"a job that will be repeated", errCrowded, 700, false},
		{"a failed job that ends", &Error{}, 500, false},
		{"a failed job that grows on", &Error{}, 700, true},
		{"the cgroup's limit", nil, 970, true},
	} {
		g := newGuard(s, Process{})
		g.setLimit(Limit{500 * megabyte, fromFlag})
		g.jobs = []*job{{verdict: c.verdict}}
		if err := g.emergency(usage{mapped: c.mapped * megabyte}); (err != nil) != c.aborts {
			t.Errorf("%s: %v", c.name, err)
		}
	}
}
