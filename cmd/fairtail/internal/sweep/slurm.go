package sweep

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/fairtail/fairtail/internal/results"
)

// pollInterval is how often the finished runs are counted while Slurm works.
const pollInterval = 2 * time.Second

// Submit has Slurm do some runs, and waits for it. It cancels the job if ctx ends.
//
// It calls submitted with the job's ID, and then now and again tells progress what fraction of
// the runs is done. A task that fails is no error here: [Dataset.Missing] tells which runs are left.
func (a Array) Submit(
	ctx context.Context, d *Dataset, runs []int, submitted func(job string), progress func(done float64),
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
	// Slurm puts the job's ID for %A and the task's for %a, so a % in the folder's own name must be doubled.
	logPattern := filepath.Join(strings.ReplaceAll(absolute(logs), "%", "%%"), "%A_%a.log")
	options := append([]string{"--array=" + taskRanges(runs, tasks), "--output=" + logPattern}, a.Options...)

	job, err := startJob(script, options)
	if err != nil {
		return err
	}
	submitted(job.id)
	job.wait(ctx, func() {
		left := len(d.Missing(AllRuns))
		progress(1 - float64(left)/float64(len(runs)))
	})
	if ctx.Err() != nil {
		job.cancel()
	}
	return ctx.Err()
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

// slurmJob is a job that Slurm has taken.
type slurmJob struct {
	id      string
	cluster string // empty unless sbatch named one
	// sbatch is the process that submitted the job. It lives until the job ends, and then ended is closed.
	sbatch *os.Process
	ended  chan struct{}
}

// startJob submits a script, and returns as soon as the job has an ID.
func startJob(script string, options []string) (*slurmJob, error) {
	sbatch := exec.Command("sbatch", append([]string{"--parsable", "--wait"}, options...)...)
	sbatch.Stdin = strings.NewReader(script)
	var stderr bytes.Buffer
	sbatch.Stderr = &stderr
	stdout, err := startWithPipe(sbatch)
	if err != nil {
		return nil, fmt.Errorf("sbatch cannot be run: %w; run this where Slurm is, or use --print-script", err)
	}

	// With --parsable, the first line is ID or ID;CLUSTER.
	line, _ := bufio.NewReader(stdout).ReadString('\n')
	id, cluster, _ := strings.Cut(strings.TrimSpace(line), ";")
	job := &slurmJob{id: id, cluster: cluster, sbatch: sbatch.Process, ended: make(chan struct{})}
	go func() {
		_, _ = io.Copy(io.Discard, stdout)
		_ = sbatch.Wait() // It fails if any task does, and the missing runs tell better which.
		close(job.ended)
	}()
	if _, err := strconv.Atoi(id); err != nil {
		<-job.ended
		reason := strings.Join(strings.Fields(stderr.String()), " ")
		return nil, fmt.Errorf("sbatch took no job: %s; check the --sbatch options, or lower --tasks", reason)
	}
	return job, nil
}

// startWithPipe starts a command, and returns its standard output.
func startWithPipe(cmd *exec.Cmd) (io.Reader, error) {
	stdout, err := cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	return stdout, cmd.Start()
}

// wait calls poll at every pollInterval until the job or ctx ends. Either way, sbatch is gone afterwards.
func (j *slurmJob) wait(ctx context.Context, poll func()) {
	tick := time.Tick(pollInterval)
	for {
		select {
		case <-tick:
			poll()
		case <-j.ended:
			return
		case <-ctx.Done():
			_ = j.sbatch.Kill()
			<-j.ended
			return
		}
	}
}

// cancel cancels the job, which would otherwise go on without sbatch.
func (j *slurmJob) cancel() {
	args := []string{j.id}
	if j.cluster != "" {
		args = append(args, "--clusters="+j.cluster)
	}
	_ = exec.Command("scancel", args...).Run() // The job may have ended already.
}
