// Package parallel spreads independent pieces of work over the cores.
package parallel

import (
	"context"
	"runtime"

	"golang.org/x/sync/errgroup"
)

// Each calls work for each item, on all cores, and returns the first error.
// It starts no further item once one has failed or ctx has ended.
func Each[T any](ctx context.Context, items []T, work func(T) error) error {
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, item := range items {
		if running.Err() != nil {
			break
		}
		group.Go(func() error { return work(item) })
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}
