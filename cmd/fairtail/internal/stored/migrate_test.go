package stored

import (
	"slices"
	"testing"

	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/testenv"
)

func TestOldNotesGiveTheirCodes(t *testing.T) {
	for note, want := range map[string]string{
		"":                                      "",
		"31 levels":                             "",
		"9 levels; weak: too few busy periods":  "weak",
		"a power law of exponent 2 fits better": "power_law_better",
		"of frames; rejected: Kolmogorov-Smirnov distance 0.12; the interval is rough":     "rejected,rough",
		"9 levels; the tail is Weibull or exponential: the data rule out only a power law": "tail_not_power",
		"weak: too few busy periods; a power law of exponent 0.41 fits better":             "weak,power_law_better",
	} {
		if got := *migrateFit(results.FitRow{Note: note, Value: new(1.0)}).Codes; got != want {
			t.Errorf("%q gives the codes %q, want %q", note, got, want)
		}
	}
}

func TestErrorTextsAndStoredCodesAreNotMigrated(t *testing.T) {
	const note = "weak: too few busy periods"
	for name, row := range map[string]results.FitRow{
		"a row without a fit": {Note: note},
		"a row with codes":    {Note: note, Value: new(1.0), Codes: results.FitCodes()},
	} {
		if got := *migrateFit(row).Codes; got != "" {
			t.Errorf("%s gets the codes %q", name, got)
		}
	}
}

func TestOnlyTheWeakFitWarningIsLeftOut(t *testing.T) {
	warnings := []string{
		"ν.csv: link type 7 is unknown",
		"ν is weak (*) for 1 of 2 tracked flows: too few busy periods",
	}
	old := Run{Warnings: warnings}
	old.migrateWarnings()
	if got := old.WarningsBut(WeakFitWarning); !slices.Equal(got, warnings[:1]) {
		t.Errorf("without codes, %q are left", got)
	}
	coded := Run{Warnings: warnings, WarningCodes: []string{WeakFitWarning, "input"}}
	coded.migrateWarnings()
	if got := coded.WarningsBut(WeakFitWarning); !slices.Equal(got, warnings[1:]) {
		t.Errorf("with codes, %q are left", got)
	}
}

func TestAReleasedFolderOpensWithCodes(t *testing.T) {
	r, err := Open("testdata/format-1/fit")
	testenv.Must(t, err)
	rows := r.Tracked()[0].Fits
	if len(rows) == 0 || slices.ContainsFunc(rows, func(row results.FitRow) bool { return row.Codes == nil }) {
		t.Errorf("some of these rows have no codes: %v", rows)
	}
}
