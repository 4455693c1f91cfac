package sweep

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// job is a job array that was handed to sbatch.
type job struct {
	id      string // empty if sbatch gave none
	cluster string // empty unless sbatch named one
	failed  bool   // sbatch ended with an error, as it does if any task fails
}

// jobLine matches what sbatch --parsable prints once Slurm has taken the job: ID, or ID;CLUSTER.
var jobLine = regexp.MustCompile(`^(\d+)(?:;(\S+))?$`)

// runJob submits a script, and calls poll at every pollInterval until the job or ctx ends. What sbatch prints goes
// to say at once, because at a limit on jobs sbatch says so and then goes on trying for minutes.
func runJob(ctx context.Context, script string, arguments []string, say func(string), poll func()) (job, error) {
	sbatch := exec.CommandContext(ctx, "sbatch", append([]string{"--parsable", "--wait"}, arguments...)...)
	sbatch.Stdin = strings.NewReader(script)
	lines, err := startWithLines(sbatch)
	if err != nil {
		return job{}, fmt.Errorf("sbatch cannot be run: %w; run this where Slurm is, or use --print-script", err)
	}
	var j job
	tick := time.Tick(pollInterval)
	for {
		select {
		case <-tick:
			poll()
		case line, running := <-lines:
			parts := jobLine.FindStringSubmatch(line)
			switch {
			case !running:
				j.failed = !sbatch.ProcessState.Success()
				return j, nil
			case parts != nil && j.id == "":
				j.id, j.cluster = parts[1], parts[2]
				say("waiting for Slurm job " + j.id)
			case line != "":
				say(line)
			}
		}
	}
}

// startWithLines starts a command, and returns the lines of both its outputs. They are closed once it has ended.
func startWithLines(cmd *exec.Cmd) (<-chan string, error) {
	output, writer := io.Pipe()
	cmd.Stdout, cmd.Stderr = writer, writer
	cmd.WaitDelay = time.Second // A site's wrapper, when it is killed, may leave a child that holds the outputs open.
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	go func() {
		_ = cmd.Wait() // Its ProcessState tells how it ended.
		_ = writer.Close()
	}()
	lines := make(chan string)
	go func() {
		defer close(lines)
		for scanner := bufio.NewScanner(output); scanner.Scan(); {
			lines <- strings.TrimSpace(scanner.Text())
		}
		_, _ = io.Copy(io.Discard, output) // The scanner gives up at a line that is too long.
	}()
	return lines, nil
}

// completedTasks reports for each task of a job that has ended whether it did so without a fault.
//
// sbatch's own status does not tell: it is 0 even if a task was cancelled before it began. So it
// counts only if squeue, which remembers a task for some minutes, has nothing to say.
func (j job) completedTasks(ctx context.Context, tasks int) []bool {
	arguments := j.onItsCluster("--jobs="+j.id, "--array", "--states=all", "--noheader", "--format=%K %T")
	listing, _ := exec.CommandContext(ctx, "squeue", arguments...).Output()
	if len(listing) == 0 {
		return slices.Repeat([]bool{!j.failed}, tasks)
	}
	completed := make([]bool, tasks)
	for line := range strings.Lines(string(listing)) {
		number, state, _ := strings.Cut(strings.TrimSpace(line), " ")
		if task, err := strconv.Atoi(number); err == nil && task >= 0 && task < tasks {
			completed[task] = state == "COMPLETED" || state == "COMPLETING"
		}
	}
	return completed
}

// cancel cancels the job, which would otherwise go on without sbatch.
func (j job) cancel() {
	if j.id != "" {
		_ = exec.Command("scancel", j.onItsCluster(j.id)...).Run() // The job may have ended already.
	}
}

// onItsCluster completes the arguments of a Slurm command that concerns the job.
func (j job) onItsCluster(arguments ...string) []string {
	if j.cluster == "" {
		return arguments
	}
	return append(arguments, "--clusters="+j.cluster)
}
