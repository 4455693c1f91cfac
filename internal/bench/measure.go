package main

import (
	"fmt"
	"os/exec"
	"slices"
)

// command is a program with its arguments.
type command []string

// cost is what one run took.
type cost struct{ cpuSeconds, megabytes float64 }

func (c command) measure() (cost, error) {
	cmd := exec.Command(c[0], c[1:]...)
	if out, err := cmd.CombinedOutput(); err != nil {
		return cost{}, fmt.Errorf("%v: %w: %s", c, err, out)
	}
	state := cmd.ProcessState
	return cost{(state.UserTime() + state.SystemTime()).Seconds(), peakMegabytes(state)}, nil
}

// comparison is the same work for fairtail and for a peer.
type comparison struct {
	name    string
	prepare func(*workshop) (ours, peer command)
}

// run takes turns, so that a busy machine slows both alike.
func (c comparison) run(w *workshop, rounds int) (string, error) {
	ours, peer := c.prepare(w)
	if w.err != nil {
		return "", w.err
	}
	var ourSeconds, peerSeconds, ratios, megabytes []float64
	for range rounds {
		a, err := ours.measure()
		if err != nil {
			return "", err
		}
		b, err := peer.measure()
		if err != nil {
			return "", err
		}
		ourSeconds, peerSeconds = append(ourSeconds, a.cpuSeconds), append(peerSeconds, b.cpuSeconds)
		ratios, megabytes = append(ratios, a.cpuSeconds/b.cpuSeconds), append(megabytes, a.megabytes)
	}
	return fmt.Sprintf("%-52s %8.3f %8.3f %7.2f %6.2f–%-6.2f %7.0f", c.name,
		median(ourSeconds), median(peerSeconds), median(ratios), slices.Min(ratios), slices.Max(ratios), slices.Max(megabytes)), nil
}

func median(values []float64) float64 {
	slices.Sort(values)
	return (values[len(values)/2] + values[(len(values)-1)/2]) / 2
}
