package results

import (
	"slices"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
)

func TestARowHasExactlyItsCodes(t *testing.T) {
	row := FitRow{Codes: FitCodes(FitWeak, FitPowerLawBetter)}
	if *row.Codes != "weak,power_law_better" {
		t.Errorf("the codes are stored as %q", *row.Codes)
	}
	for code, want := range map[FitCode]bool{
		FitWeak: true, FitPowerLawBetter: true, FitRejected: false, "better": false,
	} {
		if row.Has(code) != want {
			t.Errorf("Has(%q) is %v", code, !want)
		}
	}
	if (FitRow{}).Has(FitWeak) {
		t.Error("a row with null codes is weak")
	}
}

// Readers take a null for the sign of an old table, so "" must not be stored as one.
func TestNoCodesAndNullCodesStayApartInATable(t *testing.T) {
	dir := t.TempDir()
	testenv.Must(t, ReplaceTable(dir, []FitRow{{Codes: FitCodes()}, {}, {Codes: FitCodes(FitRejected)}}))
	var got []string
	testenv.Must(t, Read(dir, func(row FitRow) {
		if row.Codes == nil {
			row.Codes = new("null")
		}
		got = append(got, *row.Codes)
	}))
	if want := []string{"", "null", "rejected"}; !slices.Equal(got, want) {
		t.Errorf("read %q, want %q", got, want)
	}
}
