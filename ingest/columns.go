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

// namedColumns returns the layout of the table that [Options.Columns] describes.
func (r *Reader) namedColumns(heads []head) (*layout, error) {
	roles, err := parseRoles(r.options.Columns)
	if err != nil {
		return nil, err
	}
	found, names := findRoles(heads, roles)
	if found == nil {
		return nil, whyNoTable(heads, roles)
	}
	stated := found.notesAbove(heads)
	found.framesPerSecond = stated.framesPerSecond
	if found.time != noColumn {
		time := roles.timing().withUnitFrom(names, found.time)
		time.unit = cmp.Or(time.timeUnit(), stated.timeUnit)
		if err := found.takeTimeUnit(time); err != nil {
			return nil, err
		}
		if time.unit == "" && !found.hasDates() {
			r.assume("times in seconds")
		}
	}
	size := roles.size.withUnitFrom(names, found.size)
	if size.unit == "" && size.sizeUnit() == "" {
		size.unit = stated.sizeUnit
	}
	if err := found.takeSizeUnit(r, size); err != nil {
		return nil, err
	}
	return found, nil
}

// notesAbove returns what the comments above the table state.
func (l *layout) notesAbove(heads []head) notes {
	isOther := func(r row) bool { return !r.comment || r.line >= l.firstLine }
	return notesIn(slices.DeleteFunc(slices.Clone(splitAtBlanks(heads).topRows()), isOther))
}

// withUnitFrom returns the role's own name if that states a unit, and otherwise its column's name in the header.
func (r role) withUnitFrom(names header, column int) columnName {
	if r.unit == "" && column < len(names) {
		return names[column]
	}
	return r.columnName
}

// whyNoTable returns the error for roles that fit no table in the file.
func whyNoTable(heads []head, roles roles) error {
	exists := func(column string) bool {
		return slices.ContainsFunc(heads, func(h head) bool { return h.hasColumn(column) })
	}
	for _, role := range roles.all() {
		for _, column := range role.columns {
			if !exists(column) {
				return fmt.Errorf("there is no column %s; give a name from the header, or a number from 1",
					quoted(column))
			}
		}
	}
	return errors.New("the columns given for time and size hold no numbers; check --columns against the file")
}

// hasColumn reports whether any row that could be a header has the column that is given by its name or number.
func (h head) hasColumn(given string) bool {
	for i := range h.topRows() {
		if h.namedHeader(i).findColumn(given) != noColumn {
			return true
		}
	}
	return false
}

// findRoles returns the first table that has numbers where the roles need them, or nil.
// It also returns the table's header, or nil if there is none with a name for every column.
func findRoles(heads []head, roles roles) (*layout, header) {
	for _, h := range heads {
		for first := range h.topRows() {
			if found, names := h.tableAt(first, roles); found != nil {
				return found, names
			}
		}
	}
	return nil, nil
}

// tableAt is findRoles for a table whose first good row of data has the given index.
func (h head) tableAt(first int, roles roles) (*layout, header) {
	start := h.rows[first]
	if start.comment || !strings.ContainsRune(start.shape(), shapeNumber) {
		return nil, nil
	}
	found, names, headerAt := h.findHeader(first, roles)
	if found == nil || !start.hasNumber(found.size) {
		return nil, nil
	}
	if found.time != noColumn && !start.hasNumber(found.time) && !isDated(start.cell(found.time)) {
		return nil, nil
	}
	found.separator = h.separator
	found.rows = h.dataRows(first)
	found.firstLine = h.firstDataLine(first, headerAt, roles)
	// Blanks also stand inside names, so with them a header does not tell the number of columns.
	if len(names) >= len(start.fields) && h.separator != table.Blanks {
		found.width = len(names)
		found.freeText = names.endsInInfo() && !slices.Contains(found.flow, len(names)-1)
		if readsInfo := names.endsInInfo() && !found.freeText; !readsInfo {
			named := headedTable{header: h.rows[headerAt], names: names, rows: found.rows}
			found.shifts = newShiftCheck(named, h.separator)
		}
	}
	if headerAt == noHeader || !h.namesEachColumn(names, h.rows[headerAt], found.rows) {
		return found, nil
	}
	return found, names
}

// namesEachColumn reports whether a header's names stand above the columns of some rows.
// The last cells of a row may be empty or left out, and the last names may be empty.
func (h head) namesEachColumn(names header, line row, rows []row) bool {
	return slices.ContainsFunc(rows, func(r row) bool {
		if h.separator == table.Blanks {
			return len(names) == len(r.fields)
		}
		return len(names) >= len(r.fields) || line.cells == r.cells
	})
}

// noHeader stands for the index of a header that is not there.
const noHeader = -1

// findHeader looks for the nearest row above the given one that has all the names in the roles.
// It returns the columns as the start of a layout, which is nil if there is no such row.
// Roles that give all columns by number need no header.
func (h head) findHeader(below int, roles roles) (found *layout, names header, index int) {
	for i := below - 1; i >= 0; i-- {
		candidate := h.namedHeader(i)
		if isRemark := candidate.comment && candidate.fields == nil; isRemark || h.completesHeader(i) {
			continue
		}
		if found := resolveRoles(roles, candidate); found != nil {
			return found, parseHeader(candidate), i
		}
	}
	return resolveRoles(roles, row{}), nil, noHeader
}

// namedHeader is asHeader for a user who names the columns. Then even "time in out" is no sentence.
func (h head) namedHeader(index int) row {
	if header := h.asHeader(index); header.fields != nil || header.comment {
		return header
	}
	plain := h.rows[index]
	if index+1 < len(h.rows) && len(plain.fields) != len(h.rows[index+1].fields) {
		plain.fields = nil
	}
	return plain
}

// firstDataLine returns the line at which reading starts. That is the line of the first good row,
// unless rows above it look like damaged data. Those must be reported, and not skipped as titles.
func (h head) firstDataLine(first, headerAt int, roles roles) int {
	if headerAt != noHeader {
		// Without times, there is nothing to tell a damaged row from a second line of the header.
		onlySizes := !roles.timing().given()
		columns := len(h.rows[headerAt].fields)
		for _, r := range h.rows[min(h.dataStart(headerAt), first):first] {
			likeData := len(r.fields) == columns && strings.ContainsAny(r.text, "0123456789")
			if !r.comment && (likeData || onlySizes) {
				return r.line
			}
		}
	}
	if first > 0 {
		above := h.rows[first-1]
		sameWidth := len(above.fields) == len(h.rows[first].fields)
		if !above.comment && sameWidth && strings.ContainsRune(above.shape(), shapeNumber) {
			return above.line
		}
	}
	return h.rows[first].line
}

// resolveRoles starts a layout with the columns that the roles have under a header, or returns nil if one is missing.
func resolveRoles(roles roles, names row) *layout {
	found := &layout{name: frameSizesName, kind: FrameSizes, time: noColumn}
	found.size = names.findColumn(roles.size.columns[0])
	if found.size == noColumn {
		return nil
	}
	if timing := roles.timing(); timing.given() {
		found.name, found.kind = packetListName, PacketList
		found.gaps = roles.gap.given()
		found.time = names.findColumn(timing.columns[0])
		if found.time == noColumn {
			return nil
		}
	}
	for _, given := range roles.flow.columns {
		column := names.findColumn(given)
		if column == noColumn {
			return nil
		}
		found.flow = append(found.flow, column)
	}
	return found
}

// findColumn returns the column that is given by its number from 1, or by its name in this row, or else noColumn.
func (r row) findColumn(given string) int {
	given = strings.TrimSpace(given)
	if number, err := strconv.Atoi(given); err == nil {
		if number < 1 {
			return noColumn
		}
		return number - 1
	}
	isGiven := func(cell string) bool { return strings.EqualFold(strings.TrimLeft(cell, "#% "), given) }
	if at := slices.IndexFunc(r.fields, isGiven); at >= 0 {
		return at
	}
	return parseHeader(r).find(strings.ToLower(given)) // The name may be given without its unit.
}
