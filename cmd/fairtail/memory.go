package main

import (
	"context"
	"errors"
	"io"
	"os"
	"sync"

	"github.com/spf13/cobra"

	"github.com/fairtail/fairtail/internal/memory"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/traces"
)

const maxMemoryFlag = "max-memory"

// maxMemory is the value of --max-memory. It is 0 unless the flag was given.
type maxMemory traces.Size

// registerMaxMemory gives the flag to all commands below the root.
func registerMaxMemory(root *cobra.Command) {
	var limit maxMemory
	root.PersistentFlags().Var(&limit, maxMemoryFlag,
		"the most memory to use, such as 4GB (default: most of what the system allows)")
	root.PersistentPreRun = func(cmd *cobra.Command, _ []string) {
		if limit > 0 {
			memory.SetLimit(cmd.Context(), float64(limit))
		}
	}
}

func (m *maxMemory) Type() string { return "SIZE" }

func (m *maxMemory) String() string {
	if *m == 0 {
		return ""
	}
	return units.ExactSize(traces.Size(*m))
}

func (m *maxMemory) Set(text string) error {
	size, err := units.ParseSize(text)
	if err != nil {
		return err
	}
	if size <= 0 {
		return errors.New("the size must be above 0")
	}
	*m = maxMemory(size)
	return nil
}

// ending is done by whichever comes first: an abort, or the command's return. So only one of them has its say.
var ending sync.Once

// guardMemory returns a context whose work keeps within the limit on memory.
func guardMemory(ctx context.Context, stderr io.Writer) context.Context {
	// abort leaves the user with what a failed command would: one line, and nothing half written.
	abort := func(err error) {
		ending.Do(func() {
			results.Abandon()
			progress.clear()
			printErrors(stderr, err)
			os.Exit(exitFailure)
		})
	}
	return memory.Watch(ctx, memory.Process{TuneCollector: limitHeap, Abort: abort})
}

// ruleOutAbort is for a command that has returned. If an abort is under way, it waits for that to end the process.
func ruleOutAbort() { ending.Do(func() {}) }
