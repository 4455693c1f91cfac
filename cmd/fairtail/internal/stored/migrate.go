package stored

import (
	"strings"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/results"
)

// The first release stored notes and warnings without codes. This file gives such folders their codes.
// Its phrases are those of that release, so they stay when today's messages are reworded.

// migrateFit gives a row without codes those that its note stands for.
func migrateFit(row results.FitRow) results.FitRow {
	if row.Codes != nil {
		return row
	}
	if row.Value == nil { // There was no fit, and the note is the text of an error.
		row.Codes = results.FitCodes()
		return row
	}
	var codes []results.FitCode
	for phrase := range strings.SplitSeq(row.Note, "; ") {
		verdict, isVerdict := strings.CutPrefix(phrase, "the tail is ")
		switch {
		case isVerdict:
			codes = append(codes, results.VerdictCode(fit.Verdict(verdict)))
		case phrase == "the interval is rough":
			codes = append(codes, results.FitRough)
		case phrase == "weak: too few busy periods":
			codes = append(codes, results.FitWeak)
		case strings.HasPrefix(phrase, "rejected: Kolmogorov-Smirnov distance "):
			codes = append(codes, results.FitRejected)
		case strings.HasPrefix(phrase, "a power law of exponent ") && strings.HasSuffix(phrase, " fits better"):
			codes = append(codes, results.FitPowerLawBetter)
		}
	}
	row.Codes = results.FitCodes(codes...)
	return row
}

// migrateWarnings gives a run without codes one for each warning. Only that of a weak fit is told from the others.
func (r *Run) migrateWarnings() {
	if len(r.WarningCodes) == len(r.Warnings) {
		return
	}
	r.WarningCodes = make([]string, len(r.Warnings))
	for i, warning := range r.Warnings {
		if strings.HasPrefix(warning, "ν is weak (*) for ") {
			r.WarningCodes[i] = WeakFitWarning
		}
	}
}
