package ingest

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"time"

	"github.com/fairtail/fairtail/ingest/internal/table"
	"github.com/fairtail/fairtail/traces"
)

// RateOptions supply what a rate trace does not say. They overrule its header.
type RateOptions struct {
	// Unit is the rate that 1 stands for. If it is 0, the file must name it.
	Unit traces.Rate
	// Columns says where the times and the rates are, such as "time_ms=2,rate=downlink".
	Columns string
	// Needed is for how long the link will be used, or 0. Times that dwarf it are warned of, if they have no unit.
	Needed time.Duration
}

// RateTrace is a link's rate over time.
type RateTrace struct {
	Steps []traces.RateStep // The first is at 0.
	// Period is the time after which the steps start again. It is 0 unless the format repeats, as Mahimahi's does.
	Period traces.Time
	// Warnings say what looks wrong. Each starts with the file's name.
	Warnings []string
}

// ReadRateTrace reads a table of times and rates, or a trace of Mahimahi. Unless a header or a comment says
// otherwise, a table has two columns: the time in seconds, and then the rate. The errors are of type [*Error].
func ReadRateTrace(name string, content io.Reader, options RateOptions) (RateTrace, error) {
	r := &rateReader{Reader: &Reader{file: name}, given: options}
	trace, err := r.read(content)
	if err != nil {
		return RateTrace{}, r.fault(placeLine(err, lineNumber))
	}
	trace.Warnings = r.warnings
	return trace, nil
}

// ReadRates is [ReadRateTrace] for a table whose rates are in the given unit. It drops the warnings.
func ReadRates(name string, content io.Reader, unit traces.Rate) (steps []traces.RateStep, err error) {
	trace, err := ReadRateTrace(name, content, RateOptions{Unit: unit})
	if trace.Period > 0 {
		return nil, &Error{File: name, Err: errors.New("these steps repeat; read them with ReadRateTrace")}
	}
	return trace.Steps, err
}

// rateReader reads one rate trace.
type rateReader struct {
	*Reader // only to collect the warnings, and to name the file in errors
	given   RateOptions
	table   *numberTable
}

func (r *rateReader) read(content io.Reader) (trace RateTrace, err error) {
	r.table, _, err = openNumberTable(content, "")
	if err != nil {
		return RateTrace{}, err
	}
	if len(r.table.columns) == 1 && r.table.width == 1 {
		return r.readMahimahi()
	}
	columns, err := r.findColumns()
	if err != nil {
		return RateTrace{}, err
	}
	if err := r.settleUnits(&columns); err != nil {
		return RateTrace{}, err
	}
	steps, err := r.readSteps(columns)
	if err != nil {
		return RateTrace{}, err
	}
	r.warnOfAbsurdSteps(columns, steps)
	return RateTrace{Steps: steps}, nil
}

func (r *rateReader) readSteps(c rateColumns) (steps []traces.RateStep, err error) {
	timeOf := r.clock(c)
	rates := r.table.numbers(c.rate.index, "rate", c.time.index)
	var start traces.Time
	err = r.table.each(func(cells numberRow, line int) error {
		now, err := timeOf(cells, line)
		if err != nil {
			return err
		}
		rate, err := rates.float(cells, line)
		if err != nil {
			return err
		}
		if len(steps) == 0 {
			start = now
		}
		switch {
		case rate < 0:
			return fmt.Errorf("the rate %s is negative; correct or delete the line", quoted(cells.cell(c.rate.index)))
		case now > start && now-start < 0:
			return errors.New("the times span more than 292 years; check their unit")
		case len(steps) > 0 && now <= start+steps[len(steps)-1].At:
			return fmt.Errorf("the time %s is not after the one before; sort the rows or, if it is a rate, %s",
				quoted(cells.cell(c.time.index)), adviseColumns("time", c.rate.index, c.time.index))
		}
		steps = append(steps, traces.RateStep{At: now - start, Rate: c.rate.rateUnit * traces.Rate(rate)})
		return nil
	})
	if err != nil {
		return nil, err
	}
	doubtful, err := rates.remainingDoubt()
	if doubtful != "" {
		r.warn("the rate %s is read as a decimal; if its mark groups thousands, remove it", quoted(doubtful))
	}
	return steps, err
}

// clock returns the function that reads a row's time.
func (r *rateReader) clock(c rateColumns) func(cells numberRow, line int) (traces.Time, error) {
	if c.dated {
		var dates table.Dates
		return func(cells numberRow, _ int) (traces.Time, error) {
			text := wholeDate(cells.cell(c.day), cells.cell(c.time.index))
			nanoseconds, err := dates.Parse(text)
			if err != nil {
				return 0, fmt.Errorf("the time %s %w", quoted(text), err)
			}
			return traces.Time(nanoseconds), nil
		}
	}
	// The unit is split into a power of ten, by which digits are scaled exactly, and the rest, such as a minute's 6.
	power, rest := 0, int64(cmp.Or(c.time.timeUnit, time.Second))
	for ; rest%10 == 0; rest /= 10 {
		power++
	}
	times := r.table.numbers(c.time.index, "time", c.rate.index)
	return func(cells numberRow, line int) (traces.Time, error) {
		text, number, err := times.plain(cells, line)
		if err != nil {
			return 0, err
		}
		scaled, _, err := number.Scaled(power)
		if err != nil || max(scaled, -scaled) > math.MaxInt64/rest {
			return 0, fmt.Errorf("the time %s is more than 292 years; if it is in milliseconds, %s",
				quoted(text), c.advise("time_ms"))
		}
		return traces.Time(scaled * rest), nil
	}
}

// withoutSeconds matches a date whose time has only hours and minutes, as spreadsheets show it.
var withoutSeconds = regexp.MustCompile(`\d[ T]\d\d?:\d\d$`)

// wholeDate joins a day, which may be nil, and a time. It adds what is left out at the end, down to the seconds.
func wholeDate(day, moment []byte) []byte {
	text := string(moment)
	if len(day) > 0 {
		text = string(day) + " " + text
	}
	switch {
	case dayPattern.MatchString(text):
		text += " 00:00:00"
	case withoutSeconds.MatchString(text):
		text += ":00"
	}
	return []byte(text)
}
