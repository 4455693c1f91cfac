package main

import (
	"fmt"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/fairtail/fairtail/internal/released"
)

func TestReleasedCommandsAndFlagsStay(t *testing.T) {
	root := rootCommand()
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	root.InitDefaultVersionFlag()
	var lines []string
	for _, command := range append([]*cobra.Command{root}, root.Commands()...) {
		lines = append(lines, command.CommandPath())
		command.InitDefaultHelpFlag()
		command.Flags().VisitAll(func(flag *pflag.Flag) {
			value := " VALUE"
			if flag.NoOptDefVal != "" {
				value = ""
			}
			lines = append(lines, fmt.Sprintf("%s --%s%s", command.CommandPath(), flag.Name, value))
			if flag.Shorthand != "" {
				lines = append(lines, fmt.Sprintf("%s -%s%s", command.CommandPath(), flag.Shorthand, value))
			}
		})
	}
	released.Keeps(t, "testdata/flags.txt", lines)
}
