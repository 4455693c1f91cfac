package stored

import (
	"slices"
	"strings"
	"testing"

	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/scenario"
)

// This test fails if the notes are reworded so that quote.go or the codes no longer agree with them.
func TestTodaysNotesAreQuotedAndCodedAsTheFirstReleasesWere(t *testing.T) {
	s := &scenario.Scenario{Flows: []scenario.Flow{{Trace: &scenario.Trace{Path: "../../../../examples/clip.csv"}}}}
	fitted, err := replay.Fit(t.Context(), s, replay.Options{Dir: t.TempDir()})
	testenv.Must(t, err)
	r, err := Open(fitted.Dir)
	testenv.Must(t, err)
	f := r.Tracked()[0]

	if nu := f.Nu(); !strings.Contains(nu.Note, string(nu.Verdict())) {
		t.Errorf("%q has the verdict %q", nu.Note, nu.Verdict())
	}
	rough, plain := f.Fit(Backlog, "wb", "c"), f.Fit(Backlog, "wb", "rms_error")
	if rough.Note == plain.Note || NoteOnFit(rough) != plain.Note {
		t.Errorf("%q is trimmed to %q, want %q", rough.Note, NoteOnFit(rough), plain.Note)
	}
	testenv.Must(t, results.Read(r.Dir, func(row results.FitRow) {
		if !slices.Contains([]string{"wb", "wb_envelope", "wbb", "pareto", "weibull", "hurst"}, row.Model) {
			return // The first release had no such rows, or no codes on them.
		}
		old := results.FitRow{Value: row.Value, Note: row.Note}
		if row.Codes == nil || *row.Codes != *migrateFit(old).Codes {
			t.Errorf("%q has the codes %q", row.Note, OrZero(row.Codes))
		}
	}))
}

func TestANameAtTheStartOfAWarningKeepsItsCase(t *testing.T) {
	for warning, want := range map[string]string{
		"the load is 4":           "The load is 4.",
		"theirs.csv: it is empty": "theirs.csv: it is empty.",
	} {
		if got := Sentence(warning); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
