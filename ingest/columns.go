package ingest

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/fairtail/fairtail/ingest/internal/table"
)

// role is what the user says that a column holds.
type role struct {
	columnName          // time, gap, size or flow, with its unit
	columns    []string // numbers from 1, or names in the header
}

// CheckColumns returns what is wrong with a value for [Options.Columns], if anything.
func CheckColumns(text string) error {
	_, err := parseRoles(text)
	return err
}

func parseRoles(text string) (map[string]role, error) {
	roles := make(map[string]role)
	for i, part := range strings.Split(text, ",") {
		name, columns, named := strings.Cut(part, "=")
		if name = strings.TrimSpace(name); !named && (name == "_" || name == "") {
			continue
		} else if !named {
			columns = strconv.Itoa(i + 1)
		}
		r := role{parseColumnName(name), strings.Split(columns, "+")}
		if unit := sizeUnits[r.name]; unit != "" && r.unit == "" {
			r.name, r.unit = "size", string(unit)
		}
		_, isTime := timeUnits[r.unit]
		isTime = isTime && (r.name == "time" || r.name == "gap")
		isSize := r.name == "size" && (r.unit == "" || r.sizeUnit() != "")
		switch known, twice := roles[r.name]; {
		case r.name == "flow" && r.unit == "":
			r.columns = append(known.columns, r.columns...)
		case !isTime && !isSize:
			return nil, fmt.Errorf("%s is no role of a column; use time, gap (both also with _ms, _us or _ns), bytes, bits, flow, or _ to skip one", quoted(name))
		case twice:
			return nil, fmt.Errorf("two columns are given as the %s; keep one", r.name)
		default:
			r.columns = []string{columns}
		}
		roles[r.name] = r
	}
	switch has := func(name string) bool { return roles[name].columns != nil }; {
	case !has("size"):
		return nil, errors.New("no column is given as the size; add bytes or bits")
	case has("time") && has("gap"):
		return nil, errors.New("both a time and a gap are given; keep one")
	case has("flow") && !has("time") && !has("gap"):
		return nil, errors.New("without a time the sizes are the frames of one flow; add time or gap, or leave out flow")
	}
	return roles, nil
}

// namedColumns finds the table in which the user's columns hold what they should.
func (r *Reader) namedColumns(heads []head) (*layout, error) {
	roles, err := parseRoles(r.options.Columns)
	if err != nil {
		return nil, err
	}
	for _, h := range heads {
		for i := range h.titleRows() {
			if found, above := h.tryRoles(roles, i); found != nil {
				return found, r.completeRoles(found, roles, above)
			}
		}
	}
	for _, r := range roles {
		for _, name := range r.columns {
			if !slices.ContainsFunc(heads, func(h head) bool {
				return slices.ContainsFunc(h.titleRows(), func(title row) bool { return title.column(name) >= 0 })
			}) {
				return nil, fmt.Errorf("there is no column %s; give a name from the header, or a number from 1", quoted(name))
			}
		}
	}
	return nil, errors.New("the columns given for time and size hold no numbers; check --columns against the file")
}

// column returns the place of a column that is given by its name in this header or by its number, or -1.
func (r row) column(given string) int {
	given = strings.TrimSpace(given)
	if number, err := strconv.Atoi(given); err == nil {
		return max(number, 0) - 1
	}
	if at := slices.IndexFunc(r.fields, func(cell string) bool { return strings.EqualFold(strings.TrimLeft(cell, "#% "), given) }); at >= 0 {
		return at
	}
	return parseHeader(r).find(strings.ToLower(given))
}

// tryRoles returns the layout in which the data start at the given row, if that has numbers where the roles need them.
func (h head) tryRoles(roles map[string]role, first int) (found *layout, above header) {
	if h.rows[first].comment {
		return nil, nil
	}
	// The header is the nearest row above that has all the names.
	at := first
	for at >= 0 && found == nil {
		var names row
		if at--; at >= 0 {
			names = h.rows[at]
		}
		found, above = resolveRoles(roles, names), parseHeader(names)
	}
	if found == nil {
		return nil, nil
	}
	found.separator, found.firstLine, found.rows = h.separator, h.rows[first].line, h.rows[first:first+1]
	_, sized := h.rows[first].number(found.size)
	_, timed := h.rows[first].number(found.time)
	if !sized || found.time >= 0 && !timed && !found.hasDates() {
		return nil, nil
	}
	if found.rows = h.dataRows(first); len(above) >= len(found.rows[0].fields) && h.separator != table.Blanks {
		found.width, found.freeText = len(above), above.find(infoNames...) == len(above)-1 && !slices.Contains(found.flow, len(above)-1)
	}
	// A row just above that looks like damaged data is reported, not skipped.
	if title := h.rows[max(first-1, 0)]; !title.comment && len(title.fields) == len(found.rows[0].fields) && strings.ContainsRune(title.shape(), shapeNumber) {
		found.firstLine = title.line
	}
	// So is a row between the header and the first good one, unless it may be a trace's row of units.
	for i := first - 1; i > at && at >= 0; i-- {
		if r := h.rows[i]; !r.comment && (len(roles) == 1 && strings.Trim(r.text, "-=+| ") != "" || len(r.fields) == len(above) && strings.ContainsAny(r.text, "0123456789")) {
			found.firstLine = r.line
		}
	}
	if len(above) != len(found.rows[0].fields) {
		above = nil
	}
	return found, above
}

func resolveRoles(roles map[string]role, names row) *layout {
	found := &layout{name: "frame sizes", kind: FrameSizes, time: -1}
	for _, r := range roles {
		for _, given := range r.columns {
			switch column := names.column(given); {
			case column < 0:
				return nil
			case r.name == "size":
				found.size = column
			case r.name == "flow":
				found.flow = append(found.flow, column)
			default:
				found.name, found.kind, found.time, found.gaps = "packet list", PacketList, column, r.name == "gap"
			}
		}
	}
	return found
}

// completeRoles settles the units: those in the roles, or else those in the header.
func (r *Reader) completeRoles(found *layout, roles map[string]role, above header) error {
	stated := func(role role, column int) columnName {
		if role.unit == "" && column < len(above) {
			return above[column]
		}
		return role.columnName
	}
	if found.time >= 0 {
		time := stated(roles["time"], found.time)
		if found.gaps {
			time = stated(roles["gap"], found.time)
		}
		if err := found.takeTimeUnit(time); err != nil {
			return err
		}
		if time.unit == "" && !found.hasDates() {
			r.assume("times in seconds")
		}
	}
	return found.takeSizeUnit(r, stated(roles["size"], found.size))
}
