package parallel_test

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/fairtail/fairtail/internal/parallel"
	"github.com/fairtail/fairtail/internal/testenv"
)

func TestEachItemIsWorkedOnOnceInParallel(t *testing.T) {
	var items []*int
	for range 1000 {
		items = append(items, new(int))
	}
	testenv.Must(t, parallel.Each(t.Context(), items, func(calls *int) error {
		*calls++
		return nil
	}))
	if at := slices.IndexFunc(items, func(calls *int) bool { return *calls != 1 }); at >= 0 {
		t.Errorf("item %d had %d calls", at, *items[at])
	}
}

func TestAnErrorStopsTheWork(t *testing.T) {
	failure := errors.New("failure")
	var calls atomic.Int64
	err := parallel.Each(t.Context(), make([]int, 100_000), func(int) error {
		calls.Add(1)
		return failure
	})
	// Each core may have begun an item, and one more may be waiting for its turn.
	if most := int64(runtime.GOMAXPROCS(0) + 1); !errors.Is(err, failure) || calls.Load() > most {
		t.Errorf("%v after %d calls", err, calls.Load())
	}
}

func TestWorkThatWasCancelledIsNeverTakenForDone(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := parallel.Each(ctx, []int{1}, func(int) error { return nil }); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
}
