package fit_test

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/tail"
)

func draws(law tail.Law, n int, seed uint64) []float64 {
	rng := rand.New(rand.NewPCG(seed, 7))
	values := make([]float64, n)
	for i := range values {
		values[i] = law.Draw(rng)
	}
	return values
}

func covers(e fit.Estimate, truth float64) bool { return e.Low < truth && truth < e.High }

func pareto(t *testing.T, values []float64, options fit.ParetoOptions) (*fit.Sample, fit.ParetoFit) {
	t.Helper()
	sample := fit.NewSample(slices.Clone(values))
	found, err := fit.Pareto(sample, options)
	testenv.Must(t, err)
	return sample, found
}

func realSamples(t *testing.T, name string) []float64 {
	t.Helper()
	text := testenv.Read(t, testenv.Data(t, "samples/"+name))
	values, _, err := ingest.ReadSamples(name, bytes.NewReader(text), ingest.SampleOptions{})
	testenv.Must(t, err)
	return values
}
