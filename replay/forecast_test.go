package replay_test

import (
	"fmt"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/theory/isolation"
)

// The true backlog at 1e-6 is 47.8 kB, by importance sampling.
func TestFitFindsTheNuAndTheFarTailOfGaussianNoise(t *testing.T) {
	s := parse(t, `
link: {rate: 763kB/s}
duration: 262.144s
fit: {probabilities: [1e-6, 0.01, 1e-6]}
flows: [{name: noise, fgn: {rate: 686.7kB/s, deviation: 190.75kB/s, hurst: 0.7, interval: 1ms}}]`)
	r, err := replay.Fit(t.Context(), s, replay.Options{Dir: filepath.Join(t.TempDir(), "out")})
	testenv.Must(t, err)
	if nu := r.Flows[0].Fits.Nu; nu.Source != result.NuByScaling || nu.Weak {
		t.Errorf("%+v", nu)
	}
	testenv.Must(t, results.Read(r.Dir, func(row results.FitRow) {
		if row.Parameter == "nu" && (row.Model == "wb_scaling" || row.Model == "best") {
			testenv.Near(t, "ν by "+row.Model, *row.Value, 0.6, 0.03)
		}
	}))
	var rows []results.ForecastRow
	testenv.Must(t, results.Read(r.Dir, func(row results.ForecastRow) { rows = append(rows, row) }))
	if len(rows) != 2 || rows[0].Probability != 0.01 {
		t.Fatalf("%+v", rows)
	}
	if far := rows[1]; far.Method != "wb_scaling" || *far.Low > 47.8e3 || *far.High < 47.8e3 || *far.High > 4**far.Low {
		t.Errorf("%s gives %g, from %g to %g", far.Method, *far.Backlog, *far.Low, *far.High)
	}
}

func TestALoopAddsNothingToAForecastOrToNu(t *testing.T) {
	fitsOf := func(passes int) *replay.Fits {
		text := fmt.Sprintf("link: {rate: 1Mbit}\nflows: [{trace: {path: ../examples/clip.csv, loop: %d}}]", passes)
		return fitScenario(t, text).Flows[0].Fits
	}
	once, twice, often := fitsOf(1), fitsOf(2), fitsOf(10)
	got := often.Backlogs[0].Forecasts
	if want := twice.Backlogs[0].Forecasts; !reflect.DeepEqual(got, want) {
		t.Errorf("ten passes give %+v, and two %+v", got, want)
	}
	// A pass is one frame longer than the trace by itself, so these two differ by the draws of a simulation.
	for i, want := range once.Backlogs[0].Forecasts {
		if got[i].Method != want.Method || got[i].Bytes.Value < want.Bytes.Low || got[i].Bytes.Value > want.Bytes.High {
			t.Errorf("ten passes give %+v, and one %+v", got[i], want)
		}
	}
	if !once.Nu.Weak || !often.Nu.Weak {
		t.Errorf("ν is %+v, and looped %+v", once.Nu, often.Nu)
	}
}

// From a file, nothing is known of the models that made the packets.
func TestTheArrivalsAloneShowThatWebIsExposedToVideo(t *testing.T) {
	s, err := scenario.Load("../examples/video-and-web.yaml")
	testenv.Must(t, err)
	path := filepath.Join(t.TempDir(), "both.parquet")
	_, err = replay.Generate(t.Context(), s, replay.Options{Write: path})
	testenv.Must(t, err)
	text := fmt.Sprintf("link: {rate: 1100kbit}\nweights: {video: 0.7, web: 0.3}\nflows: [{trace: {path: %q}}]", path)

	replayed, fitted := run(t, text), fitScenario(t, text)
	for i, flow := range replayed.Flows {
		truth := map[string]float64{"video": 0.3, "web": 0.8}[flow.Name]
		if nu := flow.Fits.Nu; truth < nu.Low || truth > nu.High || !reflect.DeepEqual(nu, fitted.Flows[i].Fits.Nu) {
			t.Errorf("%s has the ν %g. Replay gives %+v, and fit %+v", flow.Name, truth, nu, fitted.Flows[i].Fits.Nu)
		}
		if flow.Name == "web" && flow.Isolation != isolation.Exposed {
			t.Errorf("web is %s", flow.Isolation)
		}
	}
}
