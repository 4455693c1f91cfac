package replay

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// eachInParallel calls work once for each number below n, on all cores, unless ctx ends first.
func eachInParallel(ctx context.Context, n int, work func(int)) error {
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), n) {
		workers.Go(func() {
			for i := int(next.Add(1)) - 1; i < n && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
				work(i)
			}
		})
	}
	workers.Wait()
	return ctx.Err()
}
