package stored

import (
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/replay"
)

// Summary returns run.json's members, and the rows of the tracked flows and the link under their tables' names.
func (r *Result) Summary() (map[string]any, error) {
	var summary map[string]any
	if err := results.ReadRun(r.Dir, &summary); err != nil {
		return nil, err
	}
	summary["dir"] = r.Dir
	switch {
	case r.Pooled != nil:
		summary["pooled_settings"], summary["pooled_flows"] = r.Pooled.Settings, r.Pooled.Measures
	case r.Parts != nil:
		parts := make([]any, len(r.Parts))
		for i, part := range r.Parts {
			var err error
			if parts[i], err = part.Summary(); err != nil {
				return nil, err
			}
		}
		summary["runs"] = parts
	case r.Command == "capacity":
		summary["capacity"] = results.Records[results.CapacityRow](r.Capacity)
	default:
		r.addRows(summary)
	}
	return summary, nil
}

func (r *Result) addRows(summary map[string]any) {
	var flows results.Records[results.FlowRow]
	var parts results.Records[results.IsolationRow]
	var fits results.Records[results.FitRow]
	var theory results.Records[results.BoundRow]
	for _, f := range append(r.Tracked(), r.Link) {
		if flows, fits = append(flows, f.Systems...), append(fits, f.Fits...); f.Part != nil {
			parts = append(parts, *f.Part)
		}
		for _, row := range f.Bounds {
			if r.Command == "predict" || (replay.Bound{Name: row.Name}).OfBuffer() {
				theory = append(theory, row)
			}
		}
	}
	summary["flows"], summary["isolation"], summary["fits"], summary["theory"] = flows, parts, fits, theory
}
