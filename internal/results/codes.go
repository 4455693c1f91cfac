package results

import (
	"slices"
	"strings"

	"github.com/fairtail/fairtail/fit"
)

// FitCode names something that a row's note says of its fit. Programs test the code, and people read the row's note.
type FitCode string

const (
	// FitWeak marks a fit to a backlog that too few busy periods support.
	FitWeak FitCode = "weak"
	// FitRejected marks a law that a test of goodness of fit rules out.
	FitRejected FitCode = "rejected"
	// FitPowerLawBetter marks a Weibull fit to a backlog whose tail is closer to a power law.
	FitPowerLawBetter FitCode = "power_law_better"
	// FitRough marks a row whose interval is not to be relied on.
	FitRough FitCode = "rough"
	// FitUnfaithful marks a load at which a model's backlog is too far from that of the trace that it stands in for.
	FitUnfaithful FitCode = "unfaithful"
)

// SourceCode returns the code that says what a flow's best ν rests on, such as "by_wb_scaling".
func SourceCode(source string) FitCode { return FitCode("by_" + source) }

var verdictCodes = map[fit.Verdict]FitCode{
	fit.WeibullTail:     "tail_weibull",
	fit.ExponentialTail: "tail_exponential",
	fit.PowerTail:       "tail_power",
	fit.NotPower:        "tail_not_power",
	fit.NotExponential:  "tail_not_exponential",
	fit.Undecided:       "tail_undecided",
}

// VerdictCode returns the code for the kind of tail that a backlog has.
func VerdictCode(v fit.Verdict) FitCode { return verdictCodes[v] }

// Verdict returns the kind of tail that a row's codes name. It is undecided if they name none.
func (r FitRow) Verdict() fit.Verdict {
	for verdict, code := range verdictCodes {
		if r.Has(code) {
			return verdict
		}
	}
	return fit.Undecided
}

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
