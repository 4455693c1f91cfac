package replay

import (
	"io"

	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/pgps"
	"github.com/fairtail/fairtail/replay/internal/discipline"
	"github.com/fairtail/fairtail/replay/internal/simulate"
	"github.com/fairtail/fairtail/replay/internal/store"
	"github.com/fairtail/fairtail/replay/internal/tracefile"
	"github.com/fairtail/fairtail/traces"
)

// Options are what a job takes beside its scenario. The zero value writes nothing.
type Options struct {
	// Dir is the folder for the tables and run.json. It appears whole or not at all. "" writes none.
	Dir string
	// Numbered puts the results in a new numbered folder inside Dir.
	Numbered bool
	// Force replaces an existing Dir, if fairtail made it and all that is in it. It also replaces the file Write.
	Force bool
	// Stdin is read for a trace whose path is "-".
	Stdin io.Reader
	// Write names a file for packets. [Run] writes the captured ones there as they leave the link:
	// as pcapng if the name ends in .pcapng, and else as pcap. [Generate] writes all, as they arrive.
	// [Fit] refuses it, and the other jobs do not use it.
	Write string
	// Disciplines are further schedulers, by the names that a scenario may give them.
	Disciplines map[string]pgps.Factory
	// Packets stand in for the traces that have these paths.
	Packets map[string]Packets
	// Progress, unless nil, is told now and then what part of a stage of the work is done.
	Progress func(stage string, done float64)
	// Notice, unless nil, is told before a replay of anything that will make it unusually slow.
	Notice func(text string)
	// Serial keeps the replay on one goroutine, which is quicker where every core has a run of its own.
	Serial bool
	// Complete, unless nil, may add to the result folder while that still has its hidden name.
	Complete func(dir string) error
}

// Packets are a program's own trace.
type Packets struct {
	Flows  []string      // their names, by number
	Stream traces.Stream // in any order; it is read once
}

// Schedulers lists the built-in schedulers, and last "fluid", which stands for GPS without any.
func Schedulers() []string { return discipline.Names() }

// Each step takes only the options that concern it.

func (o Options) reader() tracefile.Reader {
	own := make(map[string]tracefile.Packets, len(o.Packets))
	for path, packets := range o.Packets {
		own[path] = tracefile.Packets(packets)
	}
	return tracefile.Reader{Stdin: o.Stdin, Own: own, Progress: o.Progress, Serial: o.Serial}
}

func (o Options) simulation() simulate.Options {
	return simulate.Options{Disciplines: o.Disciplines, Progress: o.Progress, Notice: o.Notice, Serial: o.Serial}
}

func (o Options) destination() store.Destination {
	return store.Destination{
		Destination: results.Destination{Dir: o.Dir, Numbered: o.Numbered, Force: o.Force},
		Complete:    o.Complete,
	}
}
