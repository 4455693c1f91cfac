// Package scenario describes an experiment: a link, and the flows that share it.
//
// # Writing one
//
// Build a [Scenario] in Go, starting from [New], or [Load] it from a YAML file. In the file, each
// field has the name that its tag `key` gives, and quantities carry their units:
//
//	link: {rate: 10Mbit}
//	duration: 10min
//	flows:
//	  - name: video
//	    weight: 3
//	    trace: {path: film.txt, fps: 24, unit: bits}
//	  - name: noise
//	    poisson: {rate: 2Mbit}
//
// A field that is left at its zero value takes its default. Where 0 is a value in its own right,
// as for a weight, the field is a pointer. docs/scenarios.md explains every key.
//
// # From a file to a run
//
// A scenario goes through three steps:
//
//  1. [Load] or [Parse] reads it, and checks each value by itself.
//  2. [Scenario.Set] overrides single keys, as the command's flags do.
//  3. [Scenario.Resolved] checks that the keys fit together, and returns a copy with the defaults filled in.
//     The functions of package replay take this step themselves.
//
// A fault is an [*Error], which names the key, and the file and line if the key came from a file.
// [Scenario.YAML] and [Scenario.MarshalJSON] write a scenario so that Parse reads it back unchanged.
package scenario
