package ingest

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/fairtail/fairtail/ingest/internal/table"
)

// parquetColumn is a column of a Parquet table, as it stands in the CSV.
type parquetColumn struct {
	name string
	// leaf is the column's place among the values of a row. It is noColumn for a list, a map or a struct.
	leaf  int
	of    parquetType
	write cellWriter
}

func (c *parquetColumn) isNested() bool { return c.leaf == noColumn }

// appendCell appends the column's cell of a row, whose values are given by leaf.
func (c *parquetColumn) appendCell(line []byte, values []parquet.Value) []byte {
	switch {
	case c.isNested():
		return append(line, "nested"...)
	case values[c.leaf].IsNull():
		return line
	}
	return c.write(line, values[c.leaf])
}

// parquetColumns are first the table's own columns, so that these have the numbers that other programs show.
// After them come the fields of its structs, with names such as "ip.src".
type parquetColumns struct {
	all []parquetColumn
	own int
}

func columnsOf(file *parquet.File) parquetColumns {
	isGroup := func(e format.SchemaElement) bool { return !e.Type.Valid }
	leaves := slices.DeleteFunc(slices.Clone(file.Metadata().Schema), isGroup)
	durations := arrowDurations(file)

	var columns parquetColumns
	queue := slices.Clone(file.Root().Columns())
	columns.own = len(queue)
	for ; len(queue) > 0; queue = queue[1:] {
		node := queue[0]
		column := parquetColumn{name: strings.Join(node.Path(), "."), leaf: noColumn}
		switch {
		case node.Repeated():
		case node.Leaf():
			column.leaf = node.Index()
			column.of = typeOf(node.Type(), leaves[column.leaf], durations[column.name])
		case !slices.ContainsFunc(node.Columns(), isListBody):
			queue = append(queue, node.Columns()...)
		}
		// pandas numbers columns that have no names. Such a header would be taken for a row of data.
		if _, isNumber := table.ParseNumber([]byte(column.name)); isNumber {
			column.name = "column " + column.name
		}
		columns.all = append(columns.all, column)
	}
	return columns
}

// isListBody reports whether a node is the repeated group that Parquet puts inside each list and map.
func isListBody(node *parquet.Column) bool { return node.Repeated() && !node.Leaf() }

// named returns the column with exactly this name, or noColumn.
func (c parquetColumns) named(name string) int {
	return slices.IndexFunc(c.all, func(column parquetColumn) bool { return column.name == name })
}

// header returns the names as the reader of text will see them.
func (c parquetColumns) header() row {
	var names row
	for _, column := range c.all {
		names.fields = append(names.fields, column.name)
	}
	return names
}

// columnUse says which columns will be read.
type columnUse struct {
	time, size int
	flow       []int
	timeUnit   timeUnit
}

// prepare refuses a nested column that would be read, and gives each of the others its writer.
func (c parquetColumns) prepare(r *Reader) error {
	if len(c.all) == 0 {
		return errors.New("the table has no columns; write it with time, flow and bytes")
	}
	use, err := c.use(r)
	if err != nil {
		return err
	}
	if r.options.By == ByFile {
		use.flow = nil
	}
	for i := range c.all {
		column := &c.all[i]
		isRead := i == use.time || i == use.size || slices.Contains(use.flow, i)
		switch {
		case column.isNested() && isRead:
			return fmt.Errorf("the column %s holds lists, maps or structs, not single values; "+
				"choose another with --columns, where a struct's field is column.field", quoted(column.name))
		case column.isNested():
		case i == use.time:
			column.write = column.of.timeWriter(use.timeUnit)
		default:
			column.write = column.of.writer()
		}
	}
	return nil
}

// use returns the columns that the user has chosen, or else those that will be known by their names.
func (c parquetColumns) use(r *Reader) (columnUse, error) {
	if r.options.Columns == "" {
		return c.useByName(r), nil
	}
	roles, err := parseRoles(r.options.Columns)
	if err != nil {
		return columnUse{}, err
	}
	for _, role := range roles.all() {
		for _, given := range role.columns {
			if number, err := strconv.Atoi(strings.TrimSpace(given)); err == nil && number > c.own {
				return columnUse{}, fmt.Errorf("there is no column %d; give a name, or a number from 1 to %d",
					number, c.own)
			}
		}
	}
	found := resolveRoles(roles, c.header())
	if found == nil { // The reader of text will say which column is not there.
		return columnUse{time: noColumn, size: noColumn}, nil
	}
	use := columnUse{time: found.time, size: found.size, flow: found.flow}
	if use.time != noColumn {
		use.timeUnit = timeUnits[roles.timing().withUnitFrom(parseHeader(c.header()), use.time).timeUnit()]
	}
	return use, nil
}

func (c parquetColumns) useByName(r *Reader) columnUse {
	names := parseHeader(c.header())
	use := columnUse{time: names.findTimeOrGap(), size: names.find(sizeNames...)}
	for i := range names {
		if findEndpoints(names[i:i+1]) != nil {
			use.flow = append(use.flow, i)
		}
	}
	if flow := names.find(flowColumnNames...); flow != noColumn { // It takes the place of addresses and ports.
		use.flow = []int{flow}
	}
	if use.time != noColumn {
		use.timeUnit = timeUnits[names[use.time].timeUnit()]
		return use
	}
	if use.time = c.onlyMoments(use); use.time != noColumn {
		r.assume("%s is the time", quoted(c.all[use.time].name))
		c.all[use.time].name = "time"
	}
	return use
}

// onlyMoments returns the one column whose type says that it holds points in time.
// It returns noColumn if there is none, or if another column without a use could hold the times too.
func (c parquetColumns) onlyMoments(use columnUse) int {
	var candidates []int
	for i, column := range c.all {
		if !column.isNested() && !column.of.isName() && i != use.size && !slices.Contains(use.flow, i) {
			candidates = append(candidates, i)
		}
	}
	if len(candidates) != 1 || !c.all[candidates[0]].of.isMoment() {
		return noColumn
	}
	return candidates[0]
}
