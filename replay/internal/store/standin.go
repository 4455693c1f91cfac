package store

import (
	"fmt"
	"strings"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay/result"
)

const standInSubject = "stand_in"

// standIn adds the trace's 99% backlog and the model's, at each load. The model's interval is its range over the seeds.
func (s fitSubject) standIn(fitted *result.Fitted[result.Model]) {
	if fitted.Err != nil {
		s.unfit("none", "p99_backlog_bytes", fitted.Err)
		return
	}
	model := fitted.Fit
	name := "multiscale"
	switch {
	case s.shared.Flow == ingest.WholeLink:
		name = "together"
	case model.Flow.OnOff != nil:
		name = "onoff"
	}
	for _, check := range model.Checks {
		s.shared.Load = ifPositive(check.Load)
		r := noRemarks.note(fmt.Sprintf("the median and the range of %d seeds", model.Seeds))
		if !check.Faithful() {
			r = r.coded(results.FitUnfaithful, fmt.Sprintf("not faithful: off by over %d times", result.FaithfulWithin))
		}
		m := s.model(name, r)
		m.estimate("p99_backlog_bytes", fit.Estimate{Value: check.Model, Low: check.Low, High: check.High})
		m.value("trace_p99_backlog_bytes", check.Trace)
	}
}

// modelHeading returns the comment that opens model.yaml. That file travels alone, so it names what is not faithful.
func modelHeading(r *result.Result) string {
	var text strings.Builder
	text.WriteString("# Models that stand in for a trace, fitted by fairtail. The duration is that of the trace.\n" +
		"# In a longer run, a multi-scale model sends more such stretches, but no burst above its peaks.\n")
	for flow := range r.All() {
		if flow.Fits == nil || flow.Fits.Model == nil {
			continue
		}
		model := flow.Fits.Model.Fit
		subject := fmt.Sprintf("%q", flow.Name)
		if flow == &r.Link {
			subject = "all flows together"
		}
		if model.Pooled > 0 {
			fmt.Fprintf(&text, "# The flow %q stands for %s without a model.\n",
				model.Flow.Name, units.Count(model.Pooled, "flow"))
		}
		for _, check := range model.Checks {
			if !check.Faithful() {
				fmt.Fprintf(&text, "# Not faithful: at load %.3g, the 99%% backlog of %s is %s, and %s in the trace.\n",
					check.Load, subject, units.Bytes(check.Model), units.Bytes(check.Trace))
			}
		}
	}
	return text.String()
}
