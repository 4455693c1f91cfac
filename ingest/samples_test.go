package ingest_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/testenv"
)

func TestSamplesLoseNoRowAndTakeNoTotal(t *testing.T) {
	for text, want := range map[string]string{
		"name,size\na,NaN\nb,2\nc,3\n":   "line 2",
		"name,size\na,\nb,2\nc,3\n":      "line 2",
		"name,size\na,2\nb,3\nTotal,5\n": "total",
	} {
		_, _, err := ingest.ReadSamples("s.csv", strings.NewReader(text), ingest.SampleOptions{Column: "size"})
		testenv.Says(t, err, want)
	}
}

func TestSamplesAsSpreadsheetsSaveThem(t *testing.T) {
	for _, c := range []struct{ text, column, want string }{
		{"\ufeffsize\r\n1.5\r\n2\r\n", "", "[1.5 2]"},
		{"Flow size (bytes)\n1,5\n2\n", "", "[1.5 2]"},
		{"size\n1,5\n2,25\n", "size", "[1.5 2.25]"},
		{"\"1,5\"\n\"2,25\"\n", "", "[1.5 2.25]"},
		{"1,05\n2,5\n", "", "[1.05 2.5]"},
		{"1,5E+03\n2,25E-01\n", "", "[1500 0.225]"},
		{"sep=;\nsize;;\n1,5;;\n;;\n2;;\n", "", "[1.5 2]"},
		{"My sizes,,\n,,\n,size,\n,1.5,\n,2,\n", "", "[1.5 2]"},
		{"\tsize\n\t1,5\n\t2\n", "", "[1.5 2]"},
		{"file,size\nan index.html,1.5\nb,2\n", "size", "[1.5 2]"},
		{"day,size\n2024-01-31,1.5\n2024-02-01,2\n", "2", "[1.5 2]"},
		{"\"\",\"x\"\n\"1\",1.5\n\"2\",7\n", "", "[1.5 7]"}, // R
		{",0\n0,15\n1,7\n", "", "[15 7]"},                   // pandas
		{",0\n0,15\n1,7\n", "2", "[15 7]"},
		{"size\n\"1,234\"\n987\n\"1,234,567\"\n", "", "[1234 987 1.234567e+06]"},
		{"size\n\"1,234.50\"\n987.00\n", "", "[1234.5 987]"},
		{"size;\n1.234;\n1.234,5;\n", "", "[1234 1234.5]"},
		{"size\n1\u00a0234,5\n987\n", "", "[1234.5 987]"},
		{"size;\n1 234;\n1'234;\n", "", "[1234 1234]"},
		{"a,b\n1,2\n3,4\n5,\n6,\n7,\n", "b", "[2 4]"},
		{"a,b\n1,2\n3,4\n,5\n,6\n,7\n", "a", "[1 3]"},
		{"Rows:;2\n\na;b [ms]\n1;2,5\n3;4\n", "B", "[2.5 4]"},
		{"# a b\n1 2\n3 4\n", "a", "[1 3]"},
		{"1,5\n2,7\n", "2", "[5 7]"},
		{"kind,size\nmean,1\nmean,3\nmean,2\n", "size", "[1 3 2]"},
	} {
		values, _, err := ingest.ReadSamples("s.csv", strings.NewReader(c.text), ingest.SampleOptions{Column: c.column})
		if err != nil || fmt.Sprint(values) != c.want {
			t.Errorf("%q: got %v, %v; want %s", c.text, values, err, c.want)
		}
	}
}

func TestDoubtfulSamplesAreRefused(t *testing.T) {
	for _, c := range []struct{ text, column, want string }{
		{"1,5\n2,7\n", "", "line 1: \"1,5\" could be one number or two columns"},
		{"size\n987\n\"1,234\"\n", "", "line 3: the value \"1,234\" could have"},
		{"size\n987\n1.234\n12.500\n", "", "line 3: the value \"1.234\" could have"},
		{"size;\n987;\n1,500;\n", "", "line 3: the value \"1,500\" could have"},
		{"size;\n1.5;\n1,5;\n", "", "line 3: the value \"1,5\" does not fit"},
		{"1.234\n" + strings.Repeat("7\n", 40000) + "1.234.567\n", "", "line 1: the value \"1.234\" could have"},
		{"a,b\n5,2\n3,4\n", "", "--column"},
		{"id,2024\n1,5\n2,7\n", "2", "line 1: \"id,2024\" could be a header"},
		{"size\n#N/A\n1\n2\n", "", "line 2"},
		{"size\n12 kB\n1\n2\n", "", "line 2"},
		{"name,size\na,1\nb,\nc,2\n", "size", "line 3"},
		{"name,size\na,1\nb,2\nAverage,1.5\n", "size", "line 4: this row is the total or the mean"},
		{strings.Repeat("1.5\n2\n", 6) + "21\n", "", "line 13: this row is the total"},
		{"PK\x03\x04", "", "save it as CSV"},
	} {
		_, _, err := ingest.ReadSamples("s.csv", strings.NewReader(c.text), ingest.SampleOptions{Column: c.column})
		testenv.Says(t, err, c.want)
	}
}

func TestAPointAmongWholeSamplesIsAnAssumption(t *testing.T) {
	_, assumptions, err := ingest.ReadSamples("s.csv", strings.NewReader("987\n1.234\n"), ingest.SampleOptions{})
	testenv.Must(t, err)
	same(t, "assumed", strings.Join(assumptions, ", "), `"1.234" has a decimal mark, and no thousands separator`)
}
