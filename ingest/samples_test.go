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

func TestRatesGoByTheirHeader(t *testing.T) {
	for _, text := range []string{
		"10 1\n12.5 4\n",
		"time,rate\n0,1\n2.5,4\n",
		"Rate;Time [ms]\n1;0\n4;2500\n",
		"# t_ms bandwidth\n0 1\n2500 4\n",
		"cell,time,rate\n7,0,1\n7,2.5,4\n",
	} {
		steps, err := ingest.ReadRates("r.csv", strings.NewReader(text), 1000)
		if got := fmt.Sprint(steps, err); got != "[{0 1000} {2500000000 4000}] <nil>" {
			t.Errorf("%q: %s", text, got)
		}
	}
	_, err := ingest.ReadRates("r.csv", strings.NewReader("0,1\n5,2\n3,1\n"), 1)
	testenv.Says(t, err, "line 3", "not after")
}
