package replay

import (
	"context"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/memory"
	"github.com/fairtail/fairtail/internal/progress"
	"github.com/fairtail/fairtail/replay/internal/fitting"
	"github.com/fairtail/fairtail/replay/internal/footprint"
	"github.com/fairtail/fairtail/replay/internal/store"
	"github.com/fairtail/fairtail/replay/scenario"
)

// SampleFile is a text file with a column of numbers.
type SampleFile struct {
	Path string // "-" is standard input
	ingest.SampleOptions
	Fit  scenario.Fit
	Seed int64
}

// FitSamples fits tails to the numbers in a file, and takes them in their order as a series for the
// Hurst parameter. The result has one flow, named after the file, with nothing but its fits.
func FitSamples(ctx context.Context, file SampleFile, options Options) (*Result, error) {
	ctx = progress.With(ctx, options.Progress)
	return memory.Run(ctx, 0, func(ctx context.Context) (*Result, error) { return fitSamples(ctx, file, options) })
}

func fitSamples(ctx context.Context, file SampleFile, options Options) (*Result, error) {
	out, err := store.Stage(store.Fit, options.destination())
	if err != nil {
		return nil, err
	}
	defer out.Discard()

	memory.Note(ctx, footprint.Samples(0))
	values, source, err := options.reader().Samples(file.Path, file.SampleOptions)
	if err != nil {
		return nil, err
	}
	if err := memory.Expect(ctx, footprint.Samples(len(values))); err != nil {
		return nil, err
	}
	r, err := fitting.Samples(ctx, source, values, file.Fit, file.Seed)
	if err != nil {
		return nil, err
	}
	fitting.WarnOfHurst(r)
	return out.Commit(ctx, r)
}
