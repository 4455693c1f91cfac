package sweep

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/fairtail/fairtail/internal/shell"
)

// Array is a sweep as a Slurm job array. Of n tasks, task i does shard i+1 of n.
type Array struct {
	// Command does the sweep when it is run in the current folder. Each task adds --shard to it.
	Command []string
	// Options are passed to sbatch. Each may hold several, such as "-p long --time=5".
	Options []string
	// Tasks is the most tasks to use. If it is 0, there is one for each run, within the cluster's limit.
	Tasks int
}

// scriptFormat takes the last task's number, further directives, the folder, the command and the number of tasks.
const scriptFormat = `#!/bin/sh
#SBATCH --job-name=fairtail
#SBATCH --array=0-%d
%s# Each task does a part of the sweep. Afterwards, the command without --shard pools them.
cd %s || exit 1
export GOMAXPROCS="${SLURM_CPUS_PER_TASK:-1}"
exec %s --shard "$((SLURM_ARRAY_TASK_ID + 1))/%d"
`

// Script returns a batch script for all runs of a grid, with the options as #SBATCH directives.
func (a Array) Script(ctx context.Context, g *Grid) (string, error) {
	for _, text := range a.Options {
		if strings.ContainsAny(text, "\r\n") {
			return "", fmt.Errorf("--sbatch %q: an option in a script has one line; remove the line break", text)
		}
	}
	var directives strings.Builder
	for _, option := range parseOptions(a.Options) {
		directives.WriteString(option.directive())
	}
	return a.script(a.taskCount(ctx, g.Runs()), directives.String())
}

func (a Array) script(tasks int, directives string) (string, error) {
	workingDir, err := os.Getwd()
	if err != nil {
		return "", err
	}
	words := make([]string, len(a.Command))
	for i, word := range a.Command {
		words[i] = shell.Quoted(word)
	}
	command := strings.Join(words, " ")
	return fmt.Sprintf(scriptFormat, tasks-1, directives, shell.Quoted(workingDir), command, tasks), nil
}

// taskCount returns into how many tasks a sweep of so many runs is divided.
func (a Array) taskCount(ctx context.Context, runs int) int {
	// A script may be printed far from the cluster. There scontrol fails, and the default limit applies.
	config, _ := exec.CommandContext(ctx, "scontrol", "show", "config").Output()
	tasks := min(runs, arrayLimit(string(config)))
	if a.Tasks > 0 {
		tasks = min(tasks, a.Tasks)
	}
	return max(tasks, 1)
}

// defaultArrayLimit is Slurm's own default for MaxArraySize.
const defaultArrayLimit = 1001

// arrayLimitPattern matches the two settings with which a cluster can limit the tasks of an array.
var arrayLimitPattern = regexp.MustCompile(`(?:MaxArraySize\s*=\s*|max_array_tasks=)(\d+)`)

// arrayLimit returns the most tasks that an array may have, given the output of "scontrol show config".
func arrayLimit(config string) int {
	var limits []int
	for _, match := range arrayLimitPattern.FindAllStringSubmatch(config, -1) {
		limit, _ := strconv.Atoi(match[1]) // The pattern lets only digits through.
		limits = append(limits, limit)
	}
	if len(limits) == 0 {
		return defaultArrayLimit
	}
	return slices.Min(limits)
}
