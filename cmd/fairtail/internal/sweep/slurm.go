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
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/fairtail/fairtail/internal/results"
)

// Array is a sweep as a Slurm job array.
type Array struct {
	Command []string // does the sweep when run in the current folder, and takes --shard
	Options []string // for sbatch
	Tasks   int      // at most; 0 is one for each run
}

// defaultArrayLimit is Slurm's own default for MaxArraySize.
const defaultArrayLimit = 1001

var arrayLimits = regexp.MustCompile(`(?:MaxArraySize\s*=\s*|max_array_tasks=)(\d+)`)

func (a Array) tasks(ctx context.Context, runs int) int {
	limit := defaultArrayLimit
	settings, _ := exec.CommandContext(ctx, "scontrol", "show", "config").Output() // a script may be printed far from the cluster
	for i, found := range arrayLimits.FindAllSubmatch(settings, -1) {
		if stated, _ := strconv.Atoi(string(found[1])); i == 0 || stated < limit {
			limit = stated
		}
	}
	if a.Tasks > 0 {
		limit = min(limit, a.Tasks)
	}
	return max(min(limit, runs), 1)
}

func quote(word string) string { return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'" }

// Script returns the batch script for all runs of a grid.
func (a Array) Script(ctx context.Context, g *Grid) (string, error) {
	var directives strings.Builder
	for _, option := range a.Options {
		if strings.ContainsAny(option, "\r\n") {
			return "", fmt.Errorf("--sbatch %q: an option in a script has one line; remove the line break", option)
		}
		if strings.ContainsAny(option, " \t\"'\\#") {
			option = `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(option) + `"`
		}
		directives.WriteString("#SBATCH " + option + "\n")
	}
	return a.script(a.tasks(ctx, g.Runs()), directives.String())
}

func (a Array) script(tasks int, directives string) (string, error) {
	here, err := os.Getwd()
	words := make([]string, len(a.Command))
	for i, word := range a.Command {
		words[i] = quote(word)
	}
	return fmt.Sprintf(`#!/bin/sh
#SBATCH --job-name=fairtail
#SBATCH --array=0-%d
%s# Each task does a part of the sweep. Afterwards, the command without --shard pools them.
cd %s || exit 1
export GOMAXPROCS="${SLURM_CPUS_PER_TASK:-1}"
exec %s --shard "$((SLURM_ARRAY_TASK_ID + 1))/%d"
`, tasks-1, directives, quote(here), strings.Join(words, " "), tasks), err
}

// wanted lists the tasks that have any of the runs, as ranges.
func wanted(runs []int, tasks int) string {
	has := make([]bool, tasks+1)
	for _, run := range runs {
		has[run%tasks] = true
	}
	var ranges []string
	for task, first := 0, 0; task < tasks; task++ {
		if !has[task] {
			first = task + 1
		} else if !has[task+1] {
			ranges = append(ranges, fmt.Sprintf("%d-%d", first, task))
		}
	}
	return strings.Join(ranges, ",")
}

// Submit has Slurm do some runs, and waits. It cancels the job if ctx ends. Whether the runs succeeded shows in [Dataset.Missing].
func (a Array) Submit(ctx context.Context, d *Dataset, runs []int, submitted func(job string), progress func(done float64)) error {
	tasks, logs := a.tasks(ctx, d.Runs()), filepath.Join(d.Dir, results.LogsFolder)
	script, err := a.script(tasks, "")
	if err == nil {
		err = results.FileFault(logs, os.MkdirAll(logs, 0o777))
	}
	if err != nil {
		return err
	}
	// Slurm would read a % in the folder's name as a pattern.
	output := filepath.Join(strings.ReplaceAll(absolute(logs), "%", "%%"), "%A_%a.log")
	sbatch := exec.Command("sbatch", append([]string{"--parsable", "--wait", "--array=" + wanted(runs, tasks), "--output=" + output}, a.Options...)...)
	var complaints bytes.Buffer
	sbatch.Stdin, sbatch.Stderr = strings.NewReader(script), &complaints
	printed, err := sbatch.StdoutPipe()
	if err == nil {
		err = sbatch.Start()
	}
	if err != nil {
		return fmt.Errorf("sbatch cannot be run: %w; run this where Slurm is, or use --print-script", err)
	}
	line, _ := bufio.NewReader(printed).ReadString('\n')
	job, cluster, _ := strings.Cut(strings.TrimSpace(line), ";")
	ended := make(chan struct{})
	go func() {
		_, _ = io.Copy(io.Discard, printed)
		_ = sbatch.Wait() // it fails if any task does, which the missing runs tell better
		close(ended)
	}()
	if _, err := strconv.Atoi(job); err != nil {
		<-ended
		return fmt.Errorf("sbatch took no job: %s; check the --sbatch options, or lower --tasks", strings.Join(strings.Fields(complaints.String()), " "))
	}
	submitted(job)
	for tick := time.Tick(2 * time.Second); ; {
		select {
		case <-tick:
			progress(1 - float64(len(d.Missing(Shard{})))/float64(len(runs)))
			continue
		case <-ended:
		case <-ctx.Done():
			_ = sbatch.Process.Kill()
			<-ended
		}
		if ctx.Err() != nil {
			cancel := exec.Command("scancel", job)
			if cluster != "" {
				cancel.Args = append(cancel.Args, "--clusters="+cluster)
			}
			_ = cancel.Run() // the job may have ended
		}
		return ctx.Err()
	}
}
