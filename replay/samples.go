package replay

import (
	"context"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/ingest"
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
	return deliver(ctx, options, job{command: "fit", depth: everyValue}, func(*outputs) (*Result, error) {
		hash := newDigest()
		o := opener{stdin: options.Stdin, copyTo: hash}
		defer o.close()
		content, err := o.open(file.Path)
		if err != nil {
			return nil, err
		}
		values, assumptions, err := ingest.ReadSamples(file.Path, content, file.SampleOptions)
		if err != nil {
			return nil, err
		}
		s := student{ctx, file.Fit, file.Seed, ingest.NameAfter(file.Path)}
		fits := &Fits{Memory: &Memory{Values: len(values), Fitted: fitted(fit.Hurst(values))}}
		fits.Values = []ValueFits{s.tails(Samples, values)}
		r := &Result{
			Scenario: &scenario.Scenario{Seed: file.Seed, Fit: file.Fit}, Flows: []Flow{{Name: s.flow, Fits: fits}},
			Inputs: []Input{{Path: file.Path, SHA256: hash.finish(), Format: ingest.Format{Name: "samples"}, Assumptions: assumptions}},
		}
		r.warnOfMemory()
		return r, nil
	})
}
