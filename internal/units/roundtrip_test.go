package units_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
)

// The flags set a scenario's keys, so this covers both.
func TestWhateverIsPrintedCanBeSet(t *testing.T) {
	const threeDigits = 0.005
	for _, quantity := range []struct {
		key         string
		least, most float64
		step        float64 // to which the key is rounded
		print       func(float64) string
		get         func(*scenario.Scenario) float64
	}{
		{
			key: "link.rate", least: 2e-9, most: 9e17,
			print: func(x float64) string { return units.Rate(traces.Rate(x)) },
			get:   func(s *scenario.Scenario) float64 { return float64(s.Link.Rate) },
		},
		{
			key: "link.buffer", least: 1e-6, most: 9e18, step: 1,
			print: units.Bytes,
			get:   func(s *scenario.Scenario) float64 { return float64(s.Link.Buffer) },
		},
		{
			key: "link.limit", least: 1, most: 9e18, step: 1,
			print: func(x float64) string { return units.Count(int64(x), "byte") },
			get:   func(s *scenario.Scenario) float64 { return float64(s.Link.Limit) },
		},
		{
			key: "duration", least: 1e-9, most: 9e9, step: 1e-9,
			print: units.Seconds,
			get:   func(s *scenario.Scenario) float64 { return s.Duration.Seconds() },
		},
	} {
		random := rand.New(rand.NewPCG(1, 2))
		for range 2000 {
			value := quantity.least * math.Pow(quantity.most/quantity.least, random.Float64())
			printed := quantity.print(value)
			for _, text := range []string{printed, strings.ReplaceAll(printed, " ", "")} {
				s := scenario.New()
				testenv.Must(t, s.Set(quantity.key, text))
				testenv.Near(t, text, quantity.get(s), value, threeDigits*value+quantity.step)
			}
		}
	}
}
