// Package simulate plays an input's packets through queues, and measures them.
//
// One pass over the packets feeds a pipeline of stages:
//
//	feeder → arrivals → GPS → tc, if any → each scheduler → each observer
//
// The feeder cuts the input into batches. The stages of the arrivals measure all that needs no
// link: the totals, and each flow alone in a queue of its own. GPS and the schedulers serve all
// flows together. Observers see the departures, to write them or to count the late ones.
// A long replay is cut into sections where the link is idle, and the stages from GPS on serve several of those at once.
//
// [Replay] runs all of that. [ForFits], [ForBounds] and [Backlogs] stop after the arrivals.
//
// The searches need quicker passes, without tails: [Arrivals] only shows the packets,
// [Departures] runs one scheduler, and [Overflow] lets fluid sources flow into one buffer.
package simulate

import (
	"context"
	"math"
	"runtime"

	"github.com/fairtail/fairtail/replay/internal/discipline"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/theory/twostate"
	"github.com/fairtail/fairtail/traces"
)

// SampleLimit is the most sizes, and the most gaps, that [Replay] keeps of one flow.
const SampleLimit = 4096

// allValues is the limit of a sample that keeps them all.
const allValues = math.MaxUint64

// Options are the settings of a pass that do not change its numbers.
type Options struct {
	Disciplines discipline.Own
	Progress    func(stage string, done float64) // or nil
	Notice      func(text string)                // or nil
	// Stage is what the pass is called in reports of progress. By default it is the main pass.
	Stage string
	// Serial keeps all stages on one goroutine.
	Serial bool
}

func (o Options) cores() int {
	if o.Serial {
		return 1
	}
	return runtime.GOMAXPROCS(0)
}

// Pass is what one pass over an input has measured.
type Pass struct {
	Input *input.Input
	// Result has the measurements. Later steps add fits and theory to it.
	Result *result.Result
	// Alone has the flows that were measured by themselves, in the order of their numbers.
	Alone []*Alone

	options Options
	window  window
	runs    []*twostate.Runs // of high input, at several time scales
}

// window is the time over which every backlog of a run is measured.
type window struct {
	start traces.Time
	end   traces.Instant
}

func (w window) seconds() float64 { return w.end.SecondsSince(traces.Instant{Base: w.start}) }

// request says what a pass measures beside the tracked flows alone.
type request struct {
	link    bool // GPS and the schedulers
	section int  // see [sectionLength]
	// bounds asks for what theory needs: even the untracked flows alone if there are few,
	// the tracked ones at their guaranteed rates, and the long bursts of all together.
	bounds bool
	total  bool   // all flows together, as one more tracked flow
	sample uint64 // how many sizes and gaps to keep of each tracked flow
}

// Replay serves the input on its link, under GPS and each scheduler, and measures what fits and bounds need.
func Replay(ctx context.Context, in *input.Input, options Options, observers ...Observer) (*Pass, error) {
	if why := whySlow(in); why != "" && options.Notice != nil {
		options.Notice(why)
	}
	want := request{link: true, section: sectionLength(in, options.Disciplines), bounds: true, sample: SampleLimit}
	return run(ctx, in, options, want, observers)
}

// ForFits measures each tracked flow alone, and all flows together, and keeps all their sizes and gaps.
func ForFits(ctx context.Context, in *input.Input, options Options) (*Pass, error) {
	return run(ctx, in, options, request{total: true, sample: allValues}, nil)
}

// Backlogs is [ForFits] without the sizes and gaps.
func Backlogs(ctx context.Context, in *input.Input, options Options) (*Pass, error) {
	return run(ctx, in, options, request{total: true}, nil)
}

// ForBounds measures what the bounds need, without serving the link.
func ForBounds(ctx context.Context, in *input.Input, options Options) (*Pass, error) {
	return run(ctx, in, options, request{bounds: true}, nil)
}

func run(ctx context.Context, in *input.Input, options Options, want request, observers []Observer) (*Pass, error) {
	if err := expect(ctx, in, options, want); err != nil {
		return nil, err
	}
	defer forgetBacklog(ctx)
	arrived, err := newArrivals(in, want)
	if err != nil {
		return nil, err
	}
	if want.sample == allValues {
		if err := arrived.alone.sizeSamples(ctx, in, options); err != nil {
			return nil, err
		}
	}
	feed, err := newFeeder(in, options, arrived.alone.sampleFrames)
	if err != nil {
		return nil, err
	}
	stages := append([]stage{feed.next, arrived.add}, arrived.alone.stages(options.cores()/coresFed)...)
	var served *link
	if want.link {
		served, err = serveLink(ctx, in, options, observers, stages, want.section)
	} else {
		err = runStages(ctx, options, stages...)
	}
	if err != nil {
		return nil, err
	}
	if arrived.census.Packets == 0 && !in.Fluid {
		return nil, in.NothingArrives()
	}
	pass := &Pass{Input: in, options: options}
	if err := pass.measure(ctx, arrived, served); err != nil {
		return nil, err
	}
	return pass, nil
}
