package replay

import (
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/replay/scenario"
)

// runFile is run.json.
type runFile struct {
	results.Manifest
	Scenario      *scenario.Scenario `json:"scenario"`
	Seed          int64              `json:"seed"`
	Inputs        []runInput         `json:"inputs"`
	Rate          float64            `json:"rate_bytes_per_s"`
	Load          *float64           `json:"load"`
	Span          float64            `json:"span_s"`
	Window        float64            `json:"window_s"`
	LargestPacket int32              `json:"largest_packet_bytes"`
	Guarantees    []Guarantee        `json:"guarantees"`
	Bounds        []BoundCheck       `json:"bounds"`
	Warnings      []string           `json:"warnings"`
}

type runInput struct {
	Path        string   `json:"path"`
	Then        []string `json:"then,omitempty"`
	SHA256      string   `json:"sha256"`
	Format      string   `json:"format"`
	Assumptions []string `json:"assumptions"`
}

// orEmpty makes JSON say [] and not null.
func orEmpty[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}

func (r *Result) store(folder *results.Folder, j job) error {
	err := results.WriteTable(folder, r.flowRows)
	if err == nil {
		err = results.WriteTable(folder, r.tailRows)
	}
	if err == nil {
		err = results.WriteTable(folder, r.fitRows)
	}
	if err == nil && j.links {
		err = results.WriteTable(folder, r.boundRows)
	}
	if err == nil && !j.links {
		err = results.WriteTable(folder, r.diagnosticRows)
	}
	if models := r.Models(); err == nil && models != nil {
		err = folder.Write("model.yaml", append([]byte("# On/off sources fitted by fairtail. They keep each flow's mean rate and its periods' laws, not their order.\n"), models.YAML()...))
	}
	if err != nil {
		return err
	}
	run := runFile{
		Scenario: r.Scenario, Seed: r.Scenario.Seed, Inputs: []runInput{}, Rate: float64(r.Rate),
		Span: r.Span, Window: r.Window, LargestPacket: r.LargestPacket,
		Guarantees: orEmpty(r.Guarantees), Bounds: orEmpty(r.BoundChecks()), Warnings: orEmpty(r.Warnings),
	}
	if r.Load > 0 {
		run.Load = &r.Load
	}
	for _, in := range r.Inputs {
		run.Inputs = append(run.Inputs, runInput{in.Path, in.Then, in.SHA256, in.Format.Name, orEmpty(in.Assumptions)})
	}
	if run.Manifest, err = folder.Manifest(j.command); err != nil {
		return err
	}
	return folder.WriteRun(run)
}
