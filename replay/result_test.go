package replay_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/replay/scenario"
)

// GPS gives b 0.9 of the link, so its packet leaves at 0.5 + 1/0.9 s. WFQ has to finish a's first, and sends it by 2 s.
func TestTheComparisonAndTheOccupancyAreThereOnlyWhereTheyWereMeasured(t *testing.T) {
	packets := file(t, "p.csv", "time,flow,bytes\n0,a,1000\n0.5,b,1000\n")
	text := fmt.Sprintf("weights: {b: 9}\nflows: [{trace: {path: %q}}]\nlink: {rate: 1000B/s", packets)

	unlimited := run(t, text+"}")
	comparison, compared := unlimited.Flows[1].Measured[0].AgainstGPS()
	testenv.Near(t, "b's lateness", comparison.Lateness, 2-(0.5+1/0.9), 1e-12)
	if _, limited := unlimited.Link.Measured[0].BufferUse(); !compared || limited {
		t.Errorf("without a buffer: compared is %v, and limited %v", compared, limited)
	}

	// The backlog jumps to 1500 B at 0.5 s, and is within 100 B of the buffer for 0.05 s of the 2 s.
	finite := run(t, text+", buffer: 1550B, margin: 100B}")
	occupancy, limited := finite.Link.Measured[0].BufferUse()
	testenv.Near(t, "the time nearly full", occupancy.NearlyFull, 0.025, 1e-12)
	if _, compared := finite.Flows[1].Measured[0].AgainstGPS(); compared || !limited {
		t.Errorf("with a buffer: compared is %v, and limited %v", compared, limited)
	}
}

func TestEachWarningIsStoredWithItsCode(t *testing.T) {
	capture := "\nflows: [{trace: {path: " + ownCapture + ", by: proto, filter: not dst port 8080}}]"
	for text, want := range map[string][]result.WarningCode{
		"link: {load: 2, buffer: 10B}" + capture:             {result.WarnLoad, result.WarnBuffer},
		"link: {load: 0.9}" + capture:                        {result.WarnWeakFit},
		"link: {load: 2}\nclasses: {ssh: port 22}" + capture: {result.WarnInput, result.WarnLoad},
		"link: {load: 0.9}\ntrack: 0" + capture:              {},
	} {
		r, err := replay.Run(t.Context(), parse(t, text), replay.Options{Dir: filepath.Join(t.TempDir(), "out")})
		testenv.Must(t, err)
		var stored struct {
			Warnings []string             `json:"warnings"`
			Codes    []result.WarningCode `json:"warning_codes"`
		}
		testenv.Must(t, json.Unmarshal(testenv.Read(t, filepath.Join(r.Dir, "run.json")), &stored))
		if stored.Codes == nil || !slices.Equal(stored.Codes, want) || len(stored.Warnings) != len(want) {
			t.Errorf("%s\ngives %+v, want %v", text, stored, want)
		}
	}
}

func TestNoJobChangesTheScenarioThatItIsGiven(t *testing.T) {
	const text = `
link: {rate: 2Mbit, buffer: 50kB}
duration: 10s
fit: {loads: [0.5]}
size: {targets: ['delay above 50ms for at most 10%']}
flows:
  - trace: {path: ` + ownCapture + `, by: proto}
  - {name: noise, poisson: {rate: 100kbit}}`
	ctx, options := t.Context(), replay.Options{}
	for name, job := range map[string]func(*scenario.Scenario) (any, error){
		"Run":     func(s *scenario.Scenario) (any, error) { return replay.Run(ctx, s, options) },
		"Fit":     func(s *scenario.Scenario) (any, error) { return replay.Fit(ctx, s, options) },
		"Size":    func(s *scenario.Scenario) (any, error) { return replay.Size(ctx, s, options) },
		"Predict": func(s *scenario.Scenario) (any, error) { return replay.Predict(ctx, s, options) },
		"Admit":   func(s *scenario.Scenario) (any, error) { return replay.Admit(ctx, s, options) },
		"Inspect": func(s *scenario.Scenario) (any, error) { return replay.Inspect(ctx, s, nil) },
	} {
		s := parse(t, text)
		_, err := job(s)
		testenv.Must(t, err)
		if !bytes.Equal(s.YAML(), parse(t, text).YAML()) {
			t.Errorf("after %s the scenario is\n%s", name, s.YAML())
		}
	}
}

// WFQ sends a's packet in the first second and b's in the next, while GPS sends half of each in either.
func TestTheTableOfFlowsTellsLagFromLead(t *testing.T) {
	packets := file(t, "p.csv", "time,flow,bytes\n0,a,1000\n0,b,1000\n")
	s := parse(t, fmt.Sprintf("link: {rate: 1000B/s}\nflows: [{trace: {path: %q}}]", packets))
	r, err := replay.Run(t.Context(), s, replay.Options{Dir: filepath.Join(t.TempDir(), "out")})
	testenv.Must(t, err)
	var got []string
	testenv.Must(t, results.Read(r.Dir, func(row results.FlowRow) {
		if row.System == "wfq" && row.Flow != "*" {
			got = append(got, fmt.Sprintf("%s lags %.0f and leads %.0f", row.Flow, *row.MaxLag, *row.MaxLead))
		}
	}))
	if want := []string{"a lags 0 and leads 500", "b lags 500 and leads 0"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
