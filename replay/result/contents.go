package result

import "github.com/fairtail/fairtail/traces"

// Contents is what a trace holds, in packets.
type Contents struct {
	Input // the first trace; its hash may be missing
	traces.Census
	Names    []string // of the flows, by number
	Frames   int64    // 0 unless the file lists frames
	Warnings []string
}
