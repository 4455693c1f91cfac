package replay

import (
	"context"

	"github.com/fairtail/fairtail/replay/internal/fitting"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/internal/simulate"
	"github.com/fairtail/fairtail/replay/internal/standin"
	"github.com/fairtail/fairtail/replay/internal/store"
	"github.com/fairtail/fairtail/replay/scenario"
)

// Fit fits laws to each tracked flow by itself, and to all flows together, without replaying the link: see [Fits].
// It forecasts each one's backlog, and finds a model that can stand in for it.
// It uses every size and gap, so its memory grows with their number.
func Fit(ctx context.Context, s *scenario.Scenario, options Options) (*Result, error) {
	return asJob(ctx, s, options, fitFlows)
}

func fitFlows(ctx context.Context, s *scenario.Scenario, options Options) (*Result, error) {
	if options.Write != "" {
		return nil, store.ErrNoPacketLink
	}
	out, err := store.Stage(store.Fit, options.destination())
	if err != nil {
		return nil, err
	}
	defer out.Discard()

	in, err := prepare(ctx, s, options, input.Needs{})
	if err != nil {
		return nil, err
	}
	defer in.Close()

	pass, err := simulate.ForFits(ctx, in, options.simulation())
	if err != nil {
		return nil, err
	}
	if _, err := fitting.Backlogs(ctx, pass); err != nil {
		return nil, err
	}
	if err := fitting.AllValues(ctx, pass); err != nil {
		return nil, err
	}
	r := pass.Result
	for _, link := range fitting.FurtherLinks(in.Scenario.Fit) {
		further, err := fitBacklogsOn(ctx, in, link, options)
		if err != nil {
			return nil, err
		}
		fitting.Append(r, further)
	}
	fitting.WarnOfHurst(r)
	if err := fitting.Forecasts(ctx, in, r, options.simulation()); err != nil {
		return nil, err
	}
	if err := standin.Add(ctx, in, r); err != nil {
		return nil, err
	}
	return out.Commit(ctx, r)
}

// fitBacklogsOn fits the flows' backlogs at their shares of another link.
func fitBacklogsOn(ctx context.Context, in *input.Input, link scenario.Link, options Options) (*Result, error) {
	other, err := in.With(input.Change{Link: link})
	if err != nil {
		return nil, err
	}
	return fitBacklogs(ctx, other, options)
}

// fitBacklogs measures each tracked flow alone at its share, and fits a Weibull bound to its backlog.
func fitBacklogs(ctx context.Context, in *input.Input, options Options) (*Result, error) {
	pass, err := simulate.Backlogs(ctx, in, options.simulation())
	if err != nil {
		return nil, err
	}
	if _, err := fitting.Backlogs(ctx, pass); err != nil {
		return nil, err
	}
	return pass.Result, nil
}
