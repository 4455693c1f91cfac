package ingest

import (
	"encoding/base64"
	"encoding/binary"
	"time"

	"github.com/parquet-go/parquet-go"
)

// Parquet has no type for a duration. So pandas and Polars store one as a bare integer, and
// keep its unit in a copy of their Arrow schema. Without that, nanoseconds would be read as seconds.
//
// The copy is a FlatBuffers message, of which so little is needed that Arrow's own large library is not worth its
// weight. These are the places of the members in its tables, from Arrow's Message.fbs and Schema.fbs.
const (
	messageHeader = 2
	schemaFields  = 1
	fieldTypeTag  = 2
	fieldType     = 3
	fieldChildren = 5
	durationUnit  = 0

	durationTag = 18
)

// arrowTicks are the values of Arrow's TimeUnit.
var arrowTicks = []time.Duration{time.Second, time.Millisecond, time.Microsecond, time.Nanosecond}

// arrowDurations returns what 1 stands for in each column of durations, by its name.
// Like the Parquet library, it panics on damaged data.
func arrowDurations(file *parquet.File) map[string]time.Duration {
	const prefix = 8 // a marker and the message's length
	text, _ := file.Lookup("ARROW:schema")
	message, err := base64.StdEncoding.DecodeString(text)
	if err != nil || len(message) <= prefix || binary.LittleEndian.Uint32(message) != 0xffffffff {
		return nil
	}
	ticks := make(map[string]time.Duration)
	// The walk follows the Parquet schema, so that a damaged message cannot lead it in circles.
	var visit func(fields flatObject, columns []*parquet.Column, parent string)
	visit = func(fields flatObject, columns []*parquet.Column, parent string) {
		for i, column := range columns[:min(len(columns), fields.length())] {
			field := fields.element(i)
			name := parent + column.Name()
			if tag, ok := field.member(fieldTypeTag); ok && tag.byte() == durationTag {
				ticks[name] = durationTick(field)
			}
			if children, ok := field.member(fieldChildren); ok {
				visit(children.follow(), column.Columns(), name+".")
			}
		}
	}
	schema, _ := flatObject{buffer: message[prefix:]}.follow().member(messageHeader)
	fields, _ := schema.follow().member(schemaFields)
	visit(fields.follow(), file.Root().Columns(), "")
	return ticks
}

func durationTick(field flatObject) time.Duration {
	duration, _ := field.member(fieldType)
	unit, ok := duration.follow().member(durationUnit)
	if !ok {
		return time.Millisecond // FlatBuffers leaves out a member that has its default.
	}
	return arrowTicks[unit.byte()]
}

// flatObject is a place in a FlatBuffers message.
type flatObject struct {
	buffer []byte
	at     int
}

func (o flatObject) plus(offset int) flatObject { return flatObject{o.buffer, o.at + offset} }
func (o flatObject) byte() byte                 { return o.buffer[o.at] }
func (o flatObject) short() int                 { return int(binary.LittleEndian.Uint16(o.buffer[o.at:])) }
func (o flatObject) word() int                  { return int(int32(binary.LittleEndian.Uint32(o.buffer[o.at:]))) }

// follow returns the table or the vector to which an offset points.
func (o flatObject) follow() flatObject { return o.plus(o.word()) }

// length and element are for a vector of tables, which has its length and then an offset for each.
func (o flatObject) length() int              { return o.word() }
func (o flatObject) element(i int) flatObject { return o.plus(4 + 4*i).follow() }

// member returns a member of a table, if it is there. A table starts with the way back
// to a list that has its own size, the table's size, and then the place of each member.
func (o flatObject) member(index int) (flatObject, bool) {
	places := o.plus(-o.word())
	entry := 4 + 2*index
	if entry >= places.short() {
		return flatObject{}, false
	}
	offset := places.plus(entry).short()
	return o.plus(offset), offset != 0
}
