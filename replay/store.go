package replay

import (
	"slices"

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
	Flows         int                `json:"flow_count"`
	Synthetic     int                `json:"synthetic_flows"`
	Sizing        *Sizing            `json:"sizing,omitempty"`
	Guarantees    []Guarantee        `json:"guarantees"`
	Bounds        []BoundCheck       `json:"bounds"`
	Unmet         []Unmet            `json:"not_applicable"`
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

func (r *Result) writeTables(folder *results.Folder, j job) error {
	measured := slices.ContainsFunc(r.Flows, func(f Flow) bool { return len(f.Measured) > 0 }) || j.command == "fit"
	for _, table := range []struct {
		wanted bool
		write  func() error
	}{
		{measured, func() error { return results.WriteTable(folder, r.flowRows) }},
		{measured, func() error { return results.WriteTable(folder, r.tailRows) }},
		{measured, func() error { return results.WriteTable(folder, r.fitRows) }},
		{j.theory, func() error { return results.WriteTable(folder, r.boundRows) }},
		{j.theory, func() error { return results.WriteTable(folder, r.isolationRows) }},
		{j.links, func() error { return results.WriteTable(folder, r.seriesRows) }},
		{j.depth == everyValue, func() error { return results.WriteTable(folder, r.diagnosticRows) }},
		{r.Region != nil, func() error { return results.WriteTable(folder, r.capacityRows) }},
		{r.Models() != nil, func() error { return folder.Write("model.yaml", append([]byte(modelHeading), r.Models().YAML()...)) }},
	} {
		if table.wanted {
			if err := table.write(); err != nil {
				return err
			}
		}
	}
	return nil
}

const modelHeading = "# On/off sources fitted by fairtail. They keep each flow's mean rate and its periods' laws, not their order.\n"

func (r *Result) store(folder *results.Folder, j job) error {
	if err := r.writeTables(folder, j); err != nil {
		return err
	}
	run := runFile{
		Scenario: r.Scenario, Seed: r.Scenario.Seed, Inputs: []runInput{}, Rate: float64(r.Rate),
		Span: r.Span, Window: r.Window, LargestPacket: r.LargestPacket, Flows: len(r.Flows), Sizing: r.Sizing,
		Guarantees: orEmpty(r.Guarantees), Bounds: orEmpty(r.BoundChecks()), Unmet: orEmpty(r.Unmet), Warnings: orEmpty(r.Warnings),
	}
	if r.Load > 0 {
		run.Load = &r.Load
	}
	for i := range r.Flows {
		if r.Flows[i].Synthetic {
			run.Synthetic++
		}
	}
	for _, in := range r.Inputs {
		run.Inputs = append(run.Inputs, runInput{in.Path, in.Then, in.SHA256, in.Format.Name, orEmpty(in.Assumptions)})
	}
	var err error
	if run.Manifest, err = folder.Manifest(j.command); err != nil {
		return err
	}
	return folder.WriteRun(run)
}
