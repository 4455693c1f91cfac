package standin

import (
	"context"
	"strconv"

	"github.com/fairtail/fairtail/internal/memory"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay/internal/footprint"
	"github.com/fairtail/fairtail/replay/internal/model"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
	"github.com/fairtail/fairtail/traces/synth"
)

const (
	// These are about the most packets or frames that are drawn to choose the model of one flow, and those of all.
	flowBudget  = 6e6
	totalBudget = 18e6
	// closeEnough is about the factor by which one model's backlogs differ from seed to seed. The search stops at
	// that error, and two kinds of model whose errors differ by less are tied.
	closeEnough = 1.2
	// noticeable is by what factor a change of the gains must lessen the error, if it is to be kept.
	noticeable = 1.05
)

// candidate is a model, with the largest factor by which its 99% backlog differs from the trace's at any load.
type candidate struct {
	flow   *scenario.Flow
	misfit float64
}

// chooser tries models on one target.
type chooser struct {
	*target
	loads []float64
	seed  int64
	runs  int // for each model; an odd number
	tries int // how many more models the budget allows
}

// choose returns the model whose backlogs come nearest to the target's. The budget is in packets or frames.
func (t *target) choose(ctx context.Context, loads []float64, seed int64, budget float64) (*scenario.Flow, error) {
	const mostRuns, fewestTries, mostTries = 5, 8, 16
	var measured scenario.Multiscale
	const copies = 1.5 // the running sums of the series, and then those of its pairs
	bytes := copies * footprint.PerValue * float64(t.profile.seriesLength())
	if err := memory.Reserve(ctx, bytes, func() { measured = t.multiscale() }); err != nil {
		return nil, err
	}
	affordable := budget / t.draws(&measured)
	c := chooser{target: t, loads: loads, seed: seed, runs: oddWithin(affordable/fewestTries, 1, mostRuns)}
	// Calibrating on a single run would only follow its luck.
	if c.runs > 1 {
		c.tries = int(min(affordable/float64(c.runs), mostTries))
	}
	source := t.onOff()
	if source == nil && c.tries == 0 {
		return t.flowOf(nil, gains{1, 1}.applyTo(measured)), nil
	}
	best, err := c.calibrate(ctx, measured)
	if err != nil || source == nil {
		return best.flow, err
	}
	// An on/off source wins a tie, since it is the simpler, and theory knows more about it. With heavy tails its
	// backlogs differ widely between seeds, so a source that seems to win has to do so again over more runs.
	onOff := t.flowOf(source, nil)
	for _, runs := range []int{1, oddWithin(affordable, fewestSeeds, mostSeeds)} {
		c.runs = runs
		tried, err := c.try(ctx, onOff)
		if err != nil || tried.misfit > allowance(runs)*best.misfit {
			return best.flow, err
		}
	}
	return onOff, nil
}

// allowance is how many times the best error an on/off source may have. A single run only rules out the hopeless.
func allowance(runs int) float64 {
	if runs == 1 {
		return 3
	}
	return closeEnough
}

// draws returns about how many packets or frames one run of a target's model has.
func (t *target) draws(m *scenario.Multiscale) float64 {
	if m != nil && m.FPS > 0 {
		return m.FPS * t.duration.Seconds()
	}
	return float64(t.count.Packets)
}

// oddWithin rounds down to an odd number, between two odd limits.
func oddWithin(x float64, least, most int) int {
	n := int(min(max(x, float64(least)), float64(most)))
	return n - 1 + n%2
}

func (t *target) flowOf(source *scenario.OnOff, multiscale *scenario.Multiscale) *scenario.Flow {
	return &scenario.Flow{Name: t.name, Weight: new(t.weight), OnOff: source, Multiscale: multiscale}
}

// onOff returns the flow's fitted on/off source, with its peak set so that it has the flow's mean rate over the run.
// It returns nil if there is no such source, or if that cannot stand in for the flow.
func (t *target) onOff() *scenario.OnOff {
	// A larger change means that the flow lives for only a part of the run, while a source goes on for all of it.
	const largestChange = 1.25
	fitted := t.owner.Fits.Source
	isPool := t.owner.Name != t.name
	// A source that was fitted to frames would send each as one packet, above the MTU.
	if isPool || t.owner.Frames || fitted == nil || fitted.Err != nil {
		return nil
	}
	source := fitted.Fit.OnOff
	source.Sources = 1
	change := t.rate / model.GeneratorOf(t.flowOf(&source, nil)).MeanRate
	if !(change <= largestChange && change >= 1/largestChange) {
		return nil
	}
	source.Peak = units.RoundedRate(source.Peak * change)
	return &source
}

// calibrate starts from the measured peaks and spreads, and changes their gains for as long as that brings the
// backlogs nearer. That makes up for what a cascade lacks, such as the order of the stretches and the finest scales.
func (c *chooser) calibrate(ctx context.Context, measured scenario.Multiscale) (candidate, error) {
	at := gains{1, 1}
	best, err := c.try(ctx, c.flowOf(nil, at.applyTo(measured)))
	if err != nil {
		return best, err
	}
	for _, step := range []float64{1.4, 1.15} {
		for _, move := range []gains{{1, step}, {1, 1 / step}, {step, 1}, {1 / step, 1}} {
			for c.tries > 0 && best.misfit > closeEnough {
				next := gains{at.peaks * move.peaks, at.spreads * move.spreads}
				tried, err := c.try(ctx, c.flowOf(nil, next.applyTo(measured)))
				if err != nil {
					return best, err
				}
				if tried.misfit*noticeable >= best.misfit {
					break
				}
				at, best = next, tried
			}
		}
	}
	return best, nil
}

// try plays a model several times by itself, and compares its median backlogs with the target's.
func (c *chooser) try(ctx context.Context, flow *scenario.Flow) (candidate, error) {
	c.tries--
	generator := model.GeneratorOf(flow)
	runs := make([][]float64, c.runs)
	for i := range runs {
		random := synth.Random(c.seed, "\x00choice "+strconv.Itoa(i)+" "+c.name)
		// Frames need no cutting, since their packets would arrive together.
		drawn := generator.Draw(0, traces.Time(c.duration), random)
		measured, err := measure(ctx, drawn, []traces.Rate{c.rate}, c.loads)
		if err != nil {
			return candidate{}, err
		}
		runs[i] = measured.whole
	}
	tried := candidate{flow: flow, misfit: 1}
	for load, wanted := range c.backlogs {
		// A byte is added to each, so that a backlog of 0 has a ratio too.
		ratio := (median(atLoad(runs, load)) + 1) / (wanted + 1)
		tried.misfit = max(tried.misfit, ratio, 1/ratio)
	}
	return tried, nil
}
