package ingest

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/fairtail/fairtail/ingest/internal/table"
)

// rateColumns says where a table of rates keeps what.
type rateColumns struct {
	time, rate rateColumn
	dated      bool // The times are dates or times of day.
	day        int  // the column of the dates, if they stand apart from the times of day, or noColumn
	header     rateHeader
}

type rateColumn struct {
	index int
	rateName
}

// adviseColumns returns the remedy that settles the columns. timeRole is "time", with or without a unit.
func adviseColumns(timeRole string, time, rate int) string {
	return fmt.Sprintf("give --set link.rate_trace.columns=%s=%d,rate=%d", timeRole, time+1, rate+1)
}

// advise is adviseColumns for the columns as they were found.
func (c rateColumns) advise(timeRole string) string {
	return adviseColumns(timeRole, c.time.index, c.rate.index)
}

// findColumns finds the times and the rates, by what the user says or else by the header.
func (r *rateReader) findColumns() (c rateColumns, err error) {
	t := r.table
	first := t.rows[0]
	c.day = slices.IndexFunc(first.fields, dayPattern.MatchString)
	if !table.IsDate(first.cell(c.day+1)) || c.day == noColumn {
		c.day = noColumn
	}
	c.header = readRateHeader(t, c.day)
	if r.given.Columns == "" {
		err = r.findByNames(&c)
	} else {
		err = r.findAsGiven(&c)
	}
	if err != nil {
		return c, err
	}
	c.dated = isMomentCell(first.cell(c.time.index))
	if c.day != c.time.index-1 {
		c.day = noColumn
	}
	return c, nil
}

// findAsGiven follows [RateOptions.Columns], which is written like [Options.Columns].
func (r *rateReader) findAsGiven(c *rateColumns) error {
	c.time.index, c.rate.index = noColumn, noColumn
	for place, part := range strings.Split(r.given.Columns, ",") {
		name, given, hasColumn := strings.Cut(part, "=")
		if name = strings.TrimSpace(name); name == "_" {
			continue
		}
		if !hasColumn {
			given = strconv.Itoa(place + 1)
		}
		index := r.columnCalled(c.header, given)
		role, inFile := parseRateName(name), c.header.name(max(index, 0))
		role.text = cmp.Or(inFile.text, role.text)
		switch {
		case !role.understood() || len(role.unknown) > 0:
			return fmt.Errorf("%s is no role of a column of rates; "+
				"use time (also with _s, _ms, _us or _ns), rate, or _ to skip one", quoted(name))
		case index == noColumn:
			return fmt.Errorf("there is no column %s; give a name from the header, or a number from 1", quoted(given))
		case role.isTime && role.timeUnit == 0:
			c.time = rateColumn{index, inFile}
		case role.isTime:
			c.time = rateColumn{index, role}
		default:
			role.rateUnit = cmp.Or(role.rateUnit, inFile.rateUnit)
			c.rate = rateColumn{index, role}
		}
	}
	if c.time.index == noColumn || c.rate.index == noColumn || c.time.index == c.rate.index {
		return errors.New("a rate trace needs a column of times and one of rates; give them like time=1,rate=2")
	}
	return nil
}

// columnCalled returns the column with a number from 1 or a name, or noColumn.
func (r *rateReader) columnCalled(h rateHeader, given string) int {
	var names row
	for _, name := range h.names {
		names.fields = append(names.fields, name.text)
	}
	if column := names.findColumn(given); column != noColumn {
		return column
	}
	return r.table.findColumn(given)
}

// findByNames goes by the header. Of two columns, it is enough that one is known, or that there is no header.
func (r *rateReader) findByNames(c *rateColumns) error {
	first, h := r.table.rows[0], c.header
	var filled, dates, times, rates []int
	for column := range r.table.width {
		cell, name := first.cell(column), h.name(column)
		switch {
		case column == c.day || cell == "" && name.text == "":
			continue
		case isMomentCell(cell):
			dates = append(dates, column)
		case name.isTime:
			times = append(times, column)
		case name.isRate:
			rates = append(rates, column)
		}
		filled = append(filled, column)
	}
	times = h.preferring(slices.Concat(dates, times), "time", "timestamp", "t")
	rates = h.preferring(rates, "rate")
	if len(filled) == 2 {
		switch {
		case len(times) == 1 && len(rates) == 0:
			rates = slices.DeleteFunc(filled, func(column int) bool { return column == times[0] })
		case len(times) == 0 && len(rates) == 1:
			times = slices.DeleteFunc(filled, func(column int) bool { return column == rates[0] })
		case h.names == nil && len(times) == 0:
			times, rates = filled[:1], filled[1:]
		}
	}
	if len(times) != 1 || len(rates) != 1 || h.name(times[0]).isSpan() {
		return r.unknownColumns(h, times, rates)
	}
	c.time = rateColumn{times[0], h.name(times[0])}
	c.rate = rateColumn{rates[0], h.name(rates[0])}
	if h.names == nil && h.puzzling != "" && len(dates) == 0 {
		r.warn("%s is not understood, so the times are taken to come first; if that is right, %s",
			quoted(h.puzzling), c.advise("time"))
	}
	if h.names != nil && !c.time.isTime && len(dates) == 0 {
		r.warn("the column %s is taken for the times; if that is right, %s", quoted(c.time.text), c.advise("time"))
	}
	if h.names != nil && !c.rate.isRate {
		r.warn("the column %s is taken for the rates; if that is right, %s", quoted(c.rate.text), c.advise("time"))
	}
	return nil
}

// preferring returns the one of some columns that has just such a name, apart from its unit, or else all of them.
func (h rateHeader) preferring(columns []int, names ...string) []int {
	for _, name := range names {
		for _, column := range columns {
			if parseColumnName(h.name(column).text).name == name {
				return []int{column}
			}
		}
	}
	return columns
}

// unknownColumns returns the error for a table that does not have just one candidate each for the times and the rates.
func (r *rateReader) unknownColumns(h rateHeader, times, rates []int) error {
	time := append(times, r.table.columns...)[0]
	others := slices.DeleteFunc(slices.Concat(rates, r.table.columns), func(column int) bool { return column == time })
	advice := "name them time and rate, or " + adviseColumns("time", time, append(others, time+1)[0]) + " or the like"
	switch {
	case h.names == nil:
		return atLine(r.table.rows[0].line, fmt.Errorf(
			"%s is not just a time and a rate, and no header says which columns hold those; %s",
			quoted(r.table.rows[0].text), advice))
	case h.name(time).isSpan():
		return atLine(h.line, fmt.Errorf("%s is a length of time; give the time at which each rate begins",
			quoted(h.name(time).text)))
	case len(rates) > 1:
		return atLine(h.line, fmt.Errorf("both %s and %s could be the rates; keep one, or %s",
			quoted(h.name(rates[0]).text), quoted(h.name(rates[1]).text), adviseColumns("time", time, rates[0])))
	}
	return atLine(h.line, fmt.Errorf("the header does not tell which columns hold the times and the rates; %s", advice))
}
