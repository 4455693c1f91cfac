package store

import (
	"slices"
	"strings"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/results"
)

// fitSubject adds the rows of the models that were fitted to one thing, such as a flow's backlog at one load.
type fitSubject struct {
	rows   *[]results.FitRow
	shared results.FitRow // the columns that those rows share
}

// fitModel adds the rows of one model's parameters.
type fitModel struct {
	subject fitSubject
	name    string
	remarks remarks
}

func (s fitSubject) model(name string, r remarks) fitModel {
	return fitModel{subject: s, name: name, remarks: r}
}

// unfit adds the one row of a model that has no fit: its main parameter, with a null and the reason.
func (s fitSubject) unfit(model, parameter string, reason error) {
	m := s.model(model, noRemarks.note(reason.Error()))
	m.add(m.row(parameter))
}

func (m fitModel) row(parameter string) results.FitRow {
	row := m.subject.shared
	row.Model = m.name
	row.Parameter = parameter
	row.Note = strings.Join(m.remarks.notes, "; ")
	row.Codes = results.FitCodes(m.remarks.codes...)
	return row
}

func (m fitModel) add(row results.FitRow) { *m.subject.rows = append(*m.subject.rows, row) }

func (m fitModel) value(parameter string, value float64) {
	row := m.row(parameter)
	row.Value = &value
	m.add(row)
}

// estimate adds a value with its interval, unless that is a single point.
func (m fitModel) estimate(parameter string, e fit.Estimate) {
	if e.Low == e.High {
		m.value(parameter, e.Value)
		return
	}
	if e.Rough {
		m.remarks = m.remarks.coded(results.FitRough, "the interval is rough")
	}
	row := m.row(parameter)
	row.Value, row.Low, row.High = &e.Value, &e.Low, &e.High
	m.add(row)
}

// remarks are what a row says about its fit: notes for people, and for programs the codes of some of them.
// Adding one returns a copy, so that several models can start from the same remarks.
type remarks struct {
	notes []string
	codes []results.FitCode
}

var noRemarks remarks

func (r remarks) note(text string) remarks {
	r.notes = append(slices.Clip(r.notes), text)
	return r
}

func (r remarks) coded(code results.FitCode, text string) remarks {
	r.codes = append(slices.Clip(r.codes), code)
	return r.note(text)
}
