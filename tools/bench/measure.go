package main

import (
	"fmt"
	"os/exec"
	"slices"
	"time"
)

// command is a program with its arguments.
type command []string

func (c command) with(args ...string) command { return slices.Concat(c, args) }

func (c command) onCores(n int) command {
	return command{"env", fmt.Sprint("GOMAXPROCS=", n)}.with(c...)
}

// onOneCore is for CPU time beside a peer with one thread: cores that share a cache or a die slow each other.
func (c command) onOneCore() command { return c.onCores(1) }

// cost is what one run took.
type cost struct{ seconds, megabytes float64 }

// measure runs the command. The seconds are those of CPU time, unless they are to be by the clock.
func (c command) measure(byClock bool) (cost, error) {
	cmd := exec.Command(c[0], c[1:]...)
	start := time.Now()
	out, err := cmd.CombinedOutput()
	elapsed := time.Since(start)
	if err != nil {
		return cost{}, fmt.Errorf("%v: %w: %s", c, err, out)
	}
	state := cmd.ProcessState
	took := cost{seconds: (state.UserTime() + state.SystemTime()).Seconds(), megabytes: peakMegabytes(state)}
	if byClock {
		took.seconds = elapsed.Seconds()
	}
	// Most commands print no time of their own, and then this changes nothing.
	_, _ = fmt.Sscanf(string(out), ownTime+" %g", &took.seconds)
	return took, nil
}

// side is one of the two things that are compared.
type side struct {
	work command
	// less, unless nil, does the part of the work that does not count. Its time is taken off.
	less command
}

func (s side) measure(byClock bool) (cost, error) {
	took, err := s.work.measure(byClock)
	if err != nil || s.less == nil {
		return took, err
	}
	less, err := s.less.measure(byClock)
	took.seconds -= less.seconds
	return took, err
}

// comparison is the same work for fairtail and for a peer, or two sizes of work for fairtail.
type comparison struct {
	name, target string
	byClock      bool
	prepare      func(*setup) (first, second side)
}

const columns = "| %-58s | %7s | %7s | %6s | %-11s | %-6s | %-11s |\n"

// run returns the comparison's row. The sides take turns, so that a busy machine slows both alike.
func (c comparison) run(s *setup, rounds int) (string, error) {
	first, second := c.prepare(s)
	if s.err != nil {
		return "", s.err
	}
	var seconds, megabytes [2][]float64
	var ratios []float64
	for round := range rounds {
		for i, side := range []side{first, second} {
			took, err := side.measure(c.byClock)
			if err != nil {
				return "", err
			}
			seconds[i] = append(seconds[i], took.seconds)
			megabytes[i] = append(megabytes[i], took.megabytes)
		}
		ratios = append(ratios, seconds[0][round]/seconds[1][round])
	}
	return fmt.Sprintf(columns,
		c.name,
		fmt.Sprintf("%.3f", median(seconds[0])),
		fmt.Sprintf("%.3f", median(seconds[1])),
		fmt.Sprintf("%.2f", median(ratios)),
		fmt.Sprintf("%.2f–%.2f", slices.Min(ratios), slices.Max(ratios)),
		c.target,
		fmt.Sprintf("%.0f / %.0f", median(megabytes[0]), median(megabytes[1])),
	), nil
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[len(sorted)/2] + sorted[(len(sorted)-1)/2]) / 2
}
