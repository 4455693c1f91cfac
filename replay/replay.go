// Package replay is the library's front door: a scenario in, a result out.
//
// [Run] reads the scenario's traces and draws from its models, sends the packets
// through WFQ and through exact GPS, fits each flow's tails, and sets the
// measured tails beside theory's bounds. [Fit] does only the fitting, on every
// value instead of a sample, and [Inspect] only counts. [Predict], [Admit] and
// [Capacity] ask theory alone, and [Size] searches by replay. Memory grows with the
// number of flows and the backlog, not with the length of the traces. The same
// scenario always gives the same numbers.
package replay

import (
	"context"
	"io"

	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/pgps"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
)

// Options are the settings that do not change a run's numbers.
type Options struct {
	// Dir is the folder for the tables and run.json. It appears whole or not at all. "" writes nothing.
	Dir string
	// Numbered puts the results in a new numbered folder inside Dir.
	Numbered bool
	// Force replaces an existing Dir, if fairtail made it and all that is in it.
	Force bool
	// Stdin is read for a trace whose path is "-".
	Stdin io.Reader
	// Write names a file for the captures as they leave the link: pcapng if it ends in .pcapng, and else pcap. Force replaces one that exists.
	Write string
	// Disciplines are further schedulers, by the names that a scenario may give them.
	Disciplines map[string]pgps.Factory
	// Packets stand in for the traces that have these paths.
	Packets map[string]Packets
	// Progress, unless nil, is told now and then what part of a stage of the work is done.
	Progress func(stage string, done float64)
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

// Run replays a scenario. A guarantee that fails is no error: see [Result.Violated].
func Run(ctx context.Context, s *scenario.Scenario, options Options) (*Result, error) {
	return execute(ctx, s, options, job{command: "replay", links: true, theory: true, depth: sampledValues})
}

// Fit studies each tracked flow by itself, and all flows together, without replaying the link: see [Fits].
// It uses every size and gap, so its memory grows with their number.
func Fit(ctx context.Context, s *scenario.Scenario, options Options) (*Result, error) {
	return execute(ctx, s, options, job{command: "fit", depth: everyValue})
}

// job is what tells Run from Fit.
type job struct {
	command string
	links   bool // the link is replayed
	theory  bool
	depth   depth
}

// depth is how much is fitted beside the backlogs.
type depth int

const (
	backlogsOnly depth = iota
	sampledValues
	everyValue
)

func execute(ctx context.Context, given *scenario.Scenario, options Options, j job) (*Result, error) {
	var shaped *shapedCapture
	if options.Write != "" {
		var err error
		if shaped, err = newShapedCapture(given, options, j); err != nil {
			return nil, err
		}
		defer shaped.discard()
	}
	return deliver(ctx, options, j, func(to *outputs) (*Result, error) {
		p, err := newPlan(ctx, given, options, j)
		if err != nil {
			return nil, err
		}
		defer p.close()
		if to.capture = shaped; shaped != nil {
			if err := shaped.start(p, to.folder); err != nil {
				return nil, err
			}
		}
		result, err := p.run(ctx, j, *to)
		if err == nil && j.theory {
			err = p.addTheory(ctx, result)
		}
		if err == nil && j.depth == everyValue {
			err = p.addLoads(ctx, result)
			result.warnOfMemory()
		}
		return result, err
	})
}

// deliver does some work, and stores its result where the options say.
func deliver(ctx context.Context, options Options, j job, work func(*outputs) (*Result, error)) (*Result, error) {
	var to outputs
	var err error
	if options.Dir != "" {
		if to.folder, err = results.Stage(results.Destination{Dir: options.Dir, Numbered: options.Numbered, Force: options.Force}); err != nil {
			return nil, err
		}
		defer to.folder.Discard()
	}
	result, err := work(&to)
	if err == nil {
		err = to.commit(ctx, result, j, options.Complete)
	}
	if err != nil {
		return nil, err
	}
	return result, nil
}

// outputs are where a run's results go. Each may be nil.
type outputs struct {
	folder  *results.Folder
	capture *shapedCapture
	watch   func([]traces.Departure) // sees the first scheduler's
}

func (o outputs) commit(ctx context.Context, result *Result, j job, complete func(string) error) (err error) {
	if o.capture != nil {
		result.Written, err = o.capture.finish()
	}
	if err == nil && o.folder != nil {
		if err = result.store(o.folder, j); err == nil && complete != nil {
			err = complete(o.folder.Path(""))
		}
	}
	if err == nil {
		err = ctx.Err()
	}
	if err == nil && o.folder != nil {
		result.Dir, err = o.folder.Commit()
	}
	if err == nil && o.capture != nil {
		err = o.capture.commit()
	}
	return err
}
