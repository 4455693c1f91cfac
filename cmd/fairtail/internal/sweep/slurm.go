package sweep

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/units"
)

const (
	// pollInterval is how often the finished runs are counted while Slurm works.
	pollInterval = 2 * time.Second
	// nfsPatience is a little longer than an NFS client, by default, goes on believing that a file is missing.
	nfsPatience = 65 * time.Second
)

// Submit has Slurm do some runs, and waits for it. It cancels the job if ctx ends.
//
// It passes sbatch's messages and its own to say as they come, and now and again tells progress what fraction
// of the runs is done. A task that fails is no error here: [Dataset.Missing] tells which runs are left.
func (a Array) Submit(
	ctx context.Context, d *Dataset, runs []int, say func(message string), progress func(done float64),
) error {
	tasks := a.taskCount(ctx, d.Runs())
	script, err := a.script(tasks, "")
	if err != nil {
		return err
	}
	logs := filepath.Join(d.Dir, results.LogsFolder)
	if err := os.MkdirAll(logs, 0o777); err != nil {
		return results.FileFault(logs, err)
	}
	// sbatch is never made quiet, because it would then keep the job's ID to itself.
	given := slices.DeleteFunc(parseOptions(a.Options), option.isQuiet)
	arguments := slices.Concat(
		[]string{"--array=" + taskRanges(runs, tasks)}, logOptions(absolute(logs)), slices.Concat(given...))

	job, err := runJob(ctx, script, arguments, say, func() {
		progress(1 - float64(len(d.Missing(AllRuns)))/float64(len(runs)))
	})
	if err != nil {
		return err
	}
	if job.id != "" {
		completed := job.completedTasks(ctx, tasks)
		finished := slices.DeleteFunc(slices.Clone(runs), func(run int) bool { return !completed[run%tasks] })
		d.await(ctx, finished, say)
	}
	switch {
	case ctx.Err() != nil:
		job.cancel()
		return ctx.Err()
	case job.id == "" && len(d.Missing(AllRuns)) > 0:
		return errors.New("sbatch took no job; " +
			"read its messages above, and check the --sbatch options or lower --tasks")
	}
	return nil
}

// logOptions returns the options with which sbatch keeps what the tasks print in a folder.
func logOptions(dir string) []string {
	// Slurm fills in no name that holds a backslash, so there the tasks have to share one file.
	if strings.Contains(dir, `\`) {
		return []string{"--output=" + strings.ReplaceAll(dir, `\`, `\\`) + "/tasks.log", "--open-mode=append"}
	}
	// Slurm puts the job's ID for %A and the task's for %a, so a % in the folder's own name must be doubled.
	return []string{"--output=" + strings.ReplaceAll(dir, "%", "%%") + "/%A_%a.log"}
}

// taskRanges lists the tasks that have any of the runs, as sbatch --array takes them: 0-2,4-4.
func taskRanges(runs []int, tasks int) string {
	// One more entry, always false, ends the last range.
	needed := make([]bool, tasks+1)
	for _, run := range runs {
		needed[run%tasks] = true
	}
	var ranges []string
	first := 0
	for task := range tasks {
		switch {
		case !needed[task]:
			first = task + 1
		case !needed[task+1]:
			ranges = append(ranges, fmt.Sprintf("%d-%d", first, task))
		}
	}
	return strings.Join(ranges, ",")
}

// await waits until the runs that other machines have finished can be seen from this one, or nfsPatience has passed.
func (d *Dataset) await(ctx context.Context, finished []int, say func(message string)) {
	unseen := slices.DeleteFunc(finished, d.done)
	if len(unseen) == 0 || ctx.Err() != nil {
		return
	}
	say(fmt.Sprintf("waiting for %s to appear in %s, which can take a minute on NFS",
		units.Count(len(unseen), "finished run"), d.Dir))
	ctx, stop := context.WithTimeout(ctx, nfsPatience)
	defer stop()
	for len(unseen) > 0 {
		select {
		case <-ctx.Done():
			return
		case <-time.After(pollInterval):
			unseen = slices.DeleteFunc(unseen, d.done)
		}
	}
}
