package results

import (
	"slices"
	"strings"
)

// FitCode names something that speaks against a fit. Programs test the code, and people read the row's note.
type FitCode string

const (
	// FitWeak marks a fit to a backlog that too few busy periods support.
	FitWeak FitCode = "weak"
	// FitRejected marks a law that a test of goodness of fit rules out.
	FitRejected FitCode = "rejected"
	// FitPowerLawBetter marks a Weibull fit to a backlog whose tail is closer to a power law.
	FitPowerLawBetter FitCode = "power_law_better"
)

const codeSeparator = ","

// FitCodes returns the value of [FitRow.Codes] for the given codes. It is never nil, and is "" for none.
func FitCodes(codes ...FitCode) *string {
	words := make([]string, len(codes))
	for i, code := range codes {
		words[i] = string(code)
	}
	return new(strings.Join(words, codeSeparator))
}

// Has reports whether the row carries a code.
func (r FitRow) Has(code FitCode) bool {
	return r.Codes != nil && slices.Contains(strings.Split(*r.Codes, codeSeparator), string(code))
}
