// Package sweep replays a scenario over a grid of settings and seeds, and pools the seeds.
//
// An axis is a key of the scenario with the values that it takes, such as
// link.load=0.5,0.9. A point is one value from each axis, and a run is a point
// with one seed. The dataset is the folder that holds a result folder for each run.
//
// A whole sweep takes four calls:
//
//	grid, err := sweep.NewGrid(base, axes, seeds)
//	dataset, err := sweep.Open(grid, destination)
//	failures := dataset.Run(ctx, dataset.Missing(sweep.AllRuns), progress)
//	err = dataset.Pool(ctx)
//
// Each run is made in a staging folder, and then renamed into the dataset. A run
// is therefore done exactly if its folder exists. That is all the state there
// is, so a sweep can go on after a crash, and many processes can work on one
// dataset without locks. To divide the work, give each process a [Shard], or let
// [Array.Submit] start them on a Slurm cluster.
package sweep
