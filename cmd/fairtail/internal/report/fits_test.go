package report

import (
	"math"
	"strings"
	"testing"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/testenv"
)

// fittedFlow returns a flow whose fits all have the given note and codes.
func fittedFlow(note string, codes ...results.FitCode) *stored.Flow {
	f := &stored.Flow{Name: "a", Tracked: true}
	add := func(subject, model, parameter string, value float64) {
		f.Fits = append(f.Fits, results.FitRow{
			System: stored.Alone, Subject: subject, Model: model, Parameter: parameter,
			Value: &value, Note: note, Codes: results.FitCodes(codes...),
		})
	}
	add(stored.Backlog, "wb", "nu", 0.5)
	add("samples", "pareto", "shape", 2)
	add("samples", "pareto", "min", 10)
	add("samples", "pareto", "n_tail", 25)
	add("samples", "weibull", "shape", 0.5)
	add("samples", "weibull", "scale", 10)
	f.Diagnostics = []results.DiagnosticRow{
		{Subject: "samples", Plot: "hill", X: 10, Y: 2},
		{Subject: "samples", Plot: "hill", X: 100, Y: 1},
	}
	return f
}

// wordsOnFits returns all the texts that judge a flow's fits.
func wordsOnFits(f *stored.Flow) string {
	texts := []string{aboutTail(f), aboutPareto(f), fitChart(f).caption, paretoLine(f, "samples", 1).name}
	return strings.Join(texts, " ")
}

func TestCodesDecideWhatIsSaidOfAFitAndNotesDoNot(t *testing.T) {
	phrases := map[results.FitCode][]string{
		results.FitWeak:           {"ν 0.5*", "The fit is weak"},
		results.FitRejected:       {"The data reject it.", "Pareto, shape 2 (rejected)"},
		results.FitPowerLawBetter: {"fits better than a Weibull one"},
	}
	misleading := wordsOnFits(fittedFlow("not weak, not rejected, and nothing fits better"))
	for code, own := range phrases {
		omits(t, misleading, own...)
		coded := wordsOnFits(fittedFlow("", code))
		says(t, coded, own...)
		for other, others := range phrases {
			if other != code {
				omits(t, coded, others...)
			}
		}
	}
}

func TestANuAtALimitIsMarked(t *testing.T) {
	for nu, want := range map[float64]string{0.05: "≤0.05", 0.06: "0.06", 0.99: "0.99", 1: "≥1"} {
		if got := markedNu(results.FitRow{Value: &nu}); got != want {
			t.Errorf("ν = %v is written as %s, want %s", nu, got, want)
		}
	}
}

func TestTheLawsAreDrawnByTheirFormulas(t *testing.T) {
	f := fittedFlow("")
	// A quarter of the values are at least 10, and with shape 2 a sixteenth of those are at least 40.
	equal(t, paretoLine(f, "samples", 40).points, point{x: 10, y: 1.0 / 4}, point{x: 40, y: 1.0 / 64})
	weibull := weibullLine(f, "samples", 10, 40).points
	testenv.Near(t, "Weibull at its scale", weibull[0].y, math.Exp(-1), 1e-12)
	testenv.Near(t, "Weibull at four times its scale", weibull[len(weibull)-1].y, math.Exp(-2), 1e-12)
}
