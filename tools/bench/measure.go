package main

import (
	"fmt"
	"os/exec"
	"slices"
	"time"
)

// command is a program with its arguments.
type command []string

func onCores(n int, c command) command {
	return append(command{"env", fmt.Sprint("GOMAXPROCS=", n)}, c...)
}

// oneCore is for CPU time beside a peer with one thread: cores that share a cache or a die slow each other.
func oneCore(c command) command { return onCores(1, c) }

// cost is what one run took.
type cost struct{ seconds, megabytes float64 }

func (c command) measure(byClock bool) (cost, error) {
	cmd, start := exec.Command(c[0], c[1:]...), time.Now()
	out, err := cmd.CombinedOutput()
	if err != nil {
		return cost{}, fmt.Errorf("%v: %w: %s", c, err, out)
	}
	state := cmd.ProcessState
	took := cost{(state.UserTime() + state.SystemTime()).Seconds(), peakMegabytes(state)}
	if byClock {
		took.seconds = time.Since(start).Seconds()
	}
	_, _ = fmt.Sscanf(string(out), ownTime+" %g", &took.seconds)
	return took, nil
}

// comparison is the same work for fairtail and for a peer.
type comparison struct {
	name, target string
	byClock      bool
	prepare      func(*workshop) (ours, peer command)
	less         func(*workshop) command // nil, or what is taken off our time
	peerSetUp    func(*workshop) command // nil, or what is taken off the peer's time
}

const columns = "| %-58s | %7s | %7s | %6s | %-11s | %-6s | %-11s |\n"

// run takes turns, so that a busy machine slows both alike.
func (c comparison) run(w *workshop, rounds int) (string, error) {
	ours, peer := c.prepare(w)
	commands := [4]command{ours, peer}
	if c.less != nil {
		commands[2] = c.less(w)
	}
	if c.peerSetUp != nil {
		commands[3] = c.peerSetUp(w)
	}
	var ourSeconds, peerSeconds, ratios, ourMemory, peerMemory []float64
	for range rounds {
		var costs [len(commands)]cost
		for i, command := range commands {
			if command != nil && w.err == nil {
				costs[i], w.err = command.measure(c.byClock)
			}
		}
		if w.err != nil {
			return "", w.err
		}
		a, b := costs[0].seconds-costs[2].seconds, costs[1].seconds-costs[3].seconds
		ourSeconds, peerSeconds, ratios = append(ourSeconds, a), append(peerSeconds, b), append(ratios, a/b)
		ourMemory, peerMemory = append(ourMemory, costs[0].megabytes), append(peerMemory, costs[1].megabytes)
	}
	return fmt.Sprintf(columns, c.name, fmt.Sprintf("%.3f", median(ourSeconds)), fmt.Sprintf("%.3f", median(peerSeconds)), fmt.Sprintf("%.2f", median(ratios)),
		fmt.Sprintf("%.2f–%.2f", slices.Min(ratios), slices.Max(ratios)), c.target, fmt.Sprintf("%.0f / %.0f", median(ourMemory), median(peerMemory))), nil
}

func median(values []float64) float64 {
	slices.Sort(values)
	return (values[len(values)/2] + values[(len(values)-1)/2]) / 2
}
