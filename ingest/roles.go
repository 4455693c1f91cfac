package ingest

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// roles is [Options.Columns] taken apart: what the user says that the columns hold.
type roles struct {
	time, gap, size, flow role
}

// role is one of them, such as "time_ms=2".
type role struct {
	columnName          // "time", "gap", "size" or "flow", with any unit
	columns    []string // numbers from 1, or names in the header; only a flow may have several
}

func (r role) given() bool { return r.columns != nil }

// all returns the four roles. One that is not given has no columns.
func (r roles) all() []role { return []role{r.time, r.gap, r.size, r.flow} }

// timing returns the time or the gap, whichever is given.
func (r roles) timing() role {
	if r.gap.given() {
		return r.gap
	}
	return r.time
}

// CheckColumns returns what is wrong with a value for [Options.Columns], if anything.
//
// Deprecated: CheckColumns is plumbing, with which fairtail checks a scenario before it opens any file.
// Use [NewReader], which reports the same faults.
func CheckColumns(text string) error {
	_, err := parseRoles(text)
	return err
}

// parseRoles reads a list such as "time_ms=2,flow=host+port,bytes=len".
// A role without "=" means the column at its own place in the list, and "_" skips a column.
func parseRoles(text string) (roles, error) {
	var r roles
	for i, part := range strings.Split(text, ",") {
		name, column, hasColumn := strings.Cut(part, "=")
		name = strings.TrimSpace(name)
		if !hasColumn {
			if name == "_" || name == "" {
				continue
			}
			column = strconv.Itoa(i + 1)
		}
		if err := r.add(name, column); err != nil {
			return roles{}, err
		}
	}
	switch {
	case !r.size.given():
		return roles{}, errors.New("no column is given as the size; add bytes or bits")
	case r.time.given() && r.gap.given():
		return roles{}, errors.New("both a time and a gap are given; keep one")
	case r.flow.given() && !r.timing().given():
		return roles{}, errors.New(
			"without a time the sizes are the frames of one flow; add time or gap, or leave out flow")
	}
	return r, nil
}

// add gives a column the role that the user wrote as text.
func (r *roles) add(text, column string) error {
	c := parseColumnName(text)
	if unit := sizeUnits[c.name]; unit != "" && c.unit == "" { // "bits" is short for "size_bits".
		c = columnName{name: "size", unit: string(unit)}
	}
	_, hasTimeUnit := timeUnits[c.unit]
	var target *role
	switch {
	case c.name == "flow" && c.unit == "":
		r.flow.columnName = c
		r.flow.columns = append(r.flow.columns, strings.Split(column, "+")...)
		return nil
	case c.name == "time" && hasTimeUnit:
		target = &r.time
	case c.name == "gap" && hasTimeUnit:
		target = &r.gap
	case c.name == "size" && (c.unit == "" || c.sizeUnit() != ""):
		target = &r.size
	default:
		return fmt.Errorf("%s is no role of a column; "+
			"use time, gap (both also with _ms, _us or _ns), bytes, bits, flow, or _ to skip one", quoted(text))
	}
	if target.given() {
		return fmt.Errorf("two columns are given as the %s; keep one", c.name)
	}
	*target = role{columnName: c, columns: []string{column}}
	return nil
}
