package store

import (
	"fmt"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/replay/internal/discipline"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/tail"
)

const bitsPerByte = 8

// fits has a row for each parameter of each model.
func (r rowsOf) fits(yield func(results.FitRow) bool) {
	for flow := range r.All() {
		if flow.Fits == nil {
			continue
		}
		for _, row := range fitRows(flow, r.Load) {
			if !yield(row) {
				return
			}
		}
	}
}

func fitRows(flow *result.Flow, load float64) []results.FitRow {
	var rows []results.FitRow
	about := func(system result.System, subject string, load float64) fitSubject {
		shared := results.FitRow{Flow: flow.Name, System: string(system), Subject: subject, Load: ifPositive(load)}
		return fitSubject{rows: &rows, shared: shared}
	}
	fits := flow.Fits
	if fits.Nu != nil {
		about(result.Alone, backlogSubject, fits.Backlogs[0].Load).bestNu(fits.Nu)
	}
	for _, backlog := range fits.Backlogs {
		alone := about(result.Alone, backlogSubject, backlog.Load)
		alone.backlogAlone(backlog)
		alone.scaling(backlog.Scaling)
		if backlog.Check != nil {
			alone.forecastCheck(backlog.Check)
		}
	}
	for _, m := range flow.Measured {
		if onLink, ok := fits.OnLink[m.System]; ok {
			about(m.System, backlogSubject, load).backlogOnLink(onLink)
		}
	}
	for i := range fits.Values {
		values := &fits.Values[i]
		about(discipline.InputSystem, string(values.Subject), 0).values(values, flow.Frames)
	}
	if fits.Memory != nil {
		about(discipline.InputSystem, memorySubject(fits.Memory), 0).memory(fits.Memory)
	}
	if fits.Source != nil {
		about(discipline.InputSystem, string(result.Bursts), 0).source(fits.Source)
	}
	if fits.Model != nil {
		about(result.Alone, standInSubject, 0).standIn(fits.Model)
	}
	return rows
}

const backlogSubject = "backlog"

func memorySubject(m *result.Memory) string {
	if m.Step == 0 && m.Values > 0 {
		return string(result.Samples)
	}
	return "rate"
}

func (s fitSubject) backlogOnLink(backlog result.Fitted[fit.WBFit]) {
	if backlog.Err != nil {
		s.unfit("wb", "nu", backlog.Err)
		return
	}
	s.model("wb", backlogRemarks(backlog.Fit)).weibullBound(backlog.Fit.Curve, "eta")
}

// backlogAlone adds the fitted curve, the envelope that lies above the whole tail, and the curve's two rivals.
func (s fitSubject) backlogAlone(backlog result.BacklogFit) {
	if backlog.Err != nil {
		s.unfit("wb", "nu", backlog.Err)
		return
	}
	f := backlog.Fit
	remarks := backlogRemarks(f)

	verdict := f.Verdict()
	wb := s.model("wb", remarks.coded(results.VerdictCode(verdict), "the tail is "+string(verdict)))
	if intervals := f.Intervals; intervals != nil {
		wb.estimate("c", intervals.C)
		wb.estimate("eta", intervals.Eta)
		wb.estimate("eta_bits", intervals.EtaBits)
		wb.estimate("nu", intervals.Nu)
	} else {
		wb.weibullBound(f.Curve, "eta")
	}
	if hurst, ok := backlog.Hurst(); ok {
		wb.estimate("hurst", hurst)
	}
	wb.value("rms_error", f.Errors.Weibull)

	if f.Envelope.C == 0 {
		s.unfit("wb_envelope", "c", &fit.UnfitError{Reason: "the far tail lies too high above the curve for any C"})
	} else {
		s.model("wb_envelope", remarks).weibullBound(f.Envelope, "eta")
		// The same envelope bounds the flow's burstiness at the rate at which it was served.
		wbb := s.model("wbb", remarks)
		wbb.value("rho", float64(backlog.Rate))
		wbb.weibullBound(f.Envelope, "mu")
	}

	exponential := s.model("exponential", noRemarks)
	exponential.value("c", f.Exponential.C)
	exponential.value("eta", f.Exponential.Eta)
	exponential.value("rms_error", f.Errors.Exponential)

	powerLaw := s.model("power_law", noRemarks)
	powerLaw.value("exponent", f.PowerLaw)
	powerLaw.value("rms_error", f.Errors.PowerLaw)
}

func backlogRemarks(f fit.WBFit) remarks {
	r := noRemarks.note(fmt.Sprintf("%d levels", f.Levels))
	if f.Weak {
		r = r.coded(results.FitWeak, "weak: too few busy periods")
	}
	if f.TooHeavy() {
		r = r.note("nu is at its lower limit: the tail is heavier than Weibull")
	} else if f.TooLight() {
		r = r.note("nu is at its upper limit: the tail is exponential or lighter")
	}
	if f.PowerLawBetter {
		r = r.coded(results.FitPowerLawBetter, fmt.Sprintf("a power law of exponent %.3g fits better", f.PowerLaw))
	}
	return r
}

// weibullBound adds the parameters of C·exp(−η·w^ν). That of η depends on w's unit, so it is given for bits too.
func (m fitModel) weibullBound(law tail.WB, eta string) {
	m.value("c", law.C)
	m.value(eta, law.Eta)
	m.value(eta+"_bits", law.Scaled(bitsPerByte).Eta)
	m.value("nu", law.Nu)
}

func (s fitSubject) values(fits *result.ValueFits, frames bool) {
	r := noRemarks
	if frames {
		r = r.note("of frames")
	}
	if int64(fits.Sampled) < fits.Seen {
		r = r.note(fmt.Sprintf("a seeded sample of %d from %d values", fits.Sampled, fits.Seen))
	}
	if fits.Zeros > 0 {
		r = r.note(fmt.Sprintf("%d zeros left out", fits.Zeros))
	}
	s.pareto(fits, r)
	s.weibull(fits.Weibull, r)
	for _, rival := range fits.Rivals {
		m := s.model(rival.Name, noRemarks.note("from the Pareto law's min; a log_ratio above 0 speaks for Pareto"))
		for _, parameter := range rival.Parameters {
			m.value(parameter.Name, parameter.Value)
		}
		m.value("log_ratio", rival.LogRatio)
		m.value("p", rival.P)
	}
}

func (r remarks) rejected(distance fit.Distance) remarks {
	return r.coded(results.FitRejected, fmt.Sprintf("rejected: Kolmogorov-Smirnov distance %.3g", distance.Value))
}

func (s fitSubject) pareto(fits *result.ValueFits, r remarks) {
	if fits.Pareto.Err != nil {
		s.unfit("pareto", "shape", fits.Pareto.Err)
		return
	}
	law := fits.Pareto.Fit
	if fits.ParetoRejected() {
		r = r.rejected(law.Distance)
	}
	m := s.model("pareto", r)
	shape, standardError := fits.Shape()
	m.estimate("shape", shape)
	// The shape is the tail's exponent, and α that of the density.
	alpha := fit.Estimate{Value: shape.Value + 1, Low: shape.Low + 1, High: shape.High + 1, Rough: shape.Rough}
	m.estimate("alpha", alpha)
	m.value("shape_se", standardError)
	if fits.Test != nil {
		m.estimate("min", fits.Test.Min)
		m.value("p", fits.Test.P)
	} else {
		m.value("min", law.Min)
	}
	m.value("n_tail", float64(law.Distance.N))
	m.value("distance", law.Distance.Value)
}

func (s fitSubject) weibull(fitted result.Fitted[fit.WeibullFit], r remarks) {
	if fitted.Err != nil {
		s.unfit("weibull", "shape", fitted.Err)
		return
	}
	law := fitted.Fit
	if law.Distance.Rejected() {
		r = r.rejected(law.Distance)
	}
	m := s.model("weibull", r)
	m.estimate("shape", law.Shape)
	m.estimate("scale", law.Scale)
	m.value("distance", law.Distance.Value)
}

// memory has one parameter for each estimator of the Hurst parameter.
func (s fitSubject) memory(memory *result.Memory) {
	if memory.Err != nil {
		s.unfit("hurst", fit.Whittle, memory.Err)
	}
	series := fmt.Sprintf("%d values", memory.Values)
	if memory.Step > 0 {
		series += fmt.Sprintf(" of %.4g s", memory.Step)
	}
	r := noRemarks.note(series)
	if memory.Period > 0 {
		r = r.note(fmt.Sprintf("the group of pictures is removed by summing %d frames", memory.Period))
	}
	if memory.Fit.Warning != "" {
		r = r.note(memory.Fit.Warning)
	}
	for _, estimator := range memory.Fit.Estimates {
		if estimator.Err != nil {
			s.unfit("hurst", estimator.Name, estimator.Err)
		} else {
			s.model("hurst", r).estimate(estimator.Name, estimator.H)
		}
	}
}

func (s fitSubject) source(fitted *result.Fitted[result.Source]) {
	if fitted.Err != nil {
		s.unfit("onoff", "peak", fitted.Err)
		return
	}
	source := fitted.Fit
	m := s.model("onoff", noRemarks)
	m.value("peak", float64(source.Peak))
	m.value("mean_active", source.Active.Law().Mean())
	m.value("mean_idle", source.Idle.Law().Mean())
	m.value("threshold", source.Threshold)
}
