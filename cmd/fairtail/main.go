// Fairtail replays packet traces through WFQ and exact GPS, fits their tails,
// and sets the queues beside theory's bounds. Run fairtail --help for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/summary"
	"github.com/fairtail/fairtail/internal/version"
)

const (
	exitFailure = 1
	exitUsage   = 2
)

func main() {
	watchHeap()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first signal lets the run tidy up. A second ends it at once.
	context.AfterFunc(ctx, stop)
	os.Exit(run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

func rootCommand() *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:           "fairtail",
		Short:         "Replay traffic through WFQ and exact GPS, and compare the queues with theory",
		Example:       "  fairtail demo\n  fairtail replay capture.pcap --by proto --rate 10Mbit",
		Version:       version.String(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(demoCommand(), infoCommand(), replayCommand(), fitCommand(), predictCommand(),
		sizeCommand(), admitCommand(), capacityCommand(), generateCommand(), sweepCommand(), reportCommand())
	return root
}

// run does what the arguments say, and returns the exit status.
func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := rootCommand()
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	command, err := root.ExecuteContextC(ctx)
	progress.clear()
	var failed failure
	switch {
	case err == nil:
		return 0
	case errors.As(err, new(interruption)):
		complain(stderr, err)
	case ctx.Err() != nil:
		complain(stderr, interruption("no results were written"))
	case errors.As(err, &failed):
		complain(stderr, failed.causes...)
	default:
		complain(stderr, fmt.Errorf("%s; see %s --help", strings.Join(strings.Fields(err.Error()), " "), command.CommandPath()))
		return exitUsage
	}
	return exitFailure
}

func complain(stderr io.Writer, causes ...error) {
	for _, err := range causes {
		_, _ = fmt.Fprintln(stderr, "fairtail:", summary.Text(err.Error()))
	}
}

// interruption says what is left of a command that was stopped.
type interruption string

func (i interruption) Error() string { return "interrupted; " + string(i) }

// failure is bad input or a failed run. Any other error is wrong usage.
type failure struct{ causes []error }

func (f failure) Error() string { return errors.Join(f.causes...).Error() }

func fail(causes ...error) error {
	if errors.Join(causes...) == nil {
		return nil
	}
	return failure{causes}
}

// show prints a result, and its warnings after it, where they are seen.
func show(cmd *cobra.Command, text string, warnings []string) error {
	progress.clear()
	_, err := io.WriteString(cmd.OutOrStdout(), text)
	cmd.PrintErr(summary.Warnings(warnings))
	return fail(err)
}
