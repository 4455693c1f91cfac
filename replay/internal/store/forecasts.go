package store

import (
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/replay/result"
)

// forecasts has a row for each probability, at each load of each flow.
func (r rowsOf) forecasts(yield func(results.ForecastRow) bool) {
	for flow := range r.All() {
		if flow.Fits == nil {
			continue
		}
		for _, backlog := range flow.Fits.Backlogs {
			for _, f := range backlog.Forecasts {
				if !yield(forecastRow(flow.Name, backlog.Load, f)) {
					return
				}
			}
		}
	}
}

func forecastRow(flow string, load float64, f result.Forecast) results.ForecastRow {
	row := results.ForecastRow{
		Flow:        flow,
		Load:        ifPositive(load),
		Probability: f.Probability,
		Method:      f.Method,
		Note:        f.Reason,
	}
	if !f.Given() {
		return row
	}
	row.Backlog, row.Low, row.High = &f.Bytes.Value, &f.Bytes.Low, &f.Bytes.High
	row.Rough = f.Bytes.Rough
	if row.Rough {
		row.Note = "the interval is rough"
	}
	return row
}

var nuSources = map[result.NuSource]string{
	result.NuByScaling:      "by the scaling of the arrivals",
	result.NuByLeastSquares: "by least squares on the backlog's tail",
	result.NuByModel:        "by the model's parameters",
	result.NuBySlope:        "by the slope of the arrivals, which only ranks flows",
}

// bestNu adds the flow's one ν and one H.
func (s fitSubject) bestNu(nu *result.BestNu) {
	r := noRemarks.coded(results.SourceCode(string(nu.Source)), nuSources[nu.Source])
	if nu.Weak {
		r = r.coded(results.FitWeak, "weak: the data leave it open")
	}
	m := s.model("best", r)
	m.estimate("nu", nu.Estimate)
	if hurst, known := nu.Hurst(); known {
		m.estimate("hurst", hurst)
	}
}

func (s fitSubject) scaling(fitted result.Fitted[result.ScalingFit]) {
	if fitted.Err != nil {
		s.unfit("wb_scaling", "nu", fitted.Err)
		return
	}
	law := fitted.Fit.Law
	m := s.model("wb_scaling", noRemarks)
	m.value("c", law.C)
	m.value("eta", law.Eta)
	m.value("eta_bits", law.Scaled(bitsPerByte).Eta)
	m.estimate("nu", fitted.Fit.Nu)
}

func (s fitSubject) forecastCheck(check *result.ForecastCheck) {
	r := noRemarks
	if !check.Passed {
		r = r.coded(results.FitRejected, "the halves of the trace forecast each other badly")
	}
	m := s.model("forecast_check", r)
	m.value("factor", check.Factor)
	m.value("probability", check.Probability)
	for i, half := range []string{"first", "second"} {
		m.value(half+"_forecast", check.Forecast[i])
		m.value(half+"_measured", check.Measured[i])
	}
}
