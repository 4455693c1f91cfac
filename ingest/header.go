package ingest

import (
	"math"
	"regexp"
	"slices"
	"strings"
)

// timeUnit is a unit of time, as the power of ten that turns it into nanoseconds.
type timeUnit int

const (
	nanoseconds  timeUnit = 0
	microseconds timeUnit = 3
	milliseconds timeUnit = 6
	seconds      timeUnit = 9
)

// toSeconds converts a time in this unit.
func (u timeUnit) toSeconds(time float64) float64 { return time / math.Pow10(int(seconds-u)) }

// timeUnits holds the spellings of the units of time. The µ is there as the micro sign and as the Greek letter.
var timeUnits = map[string]timeUnit{
	"": seconds, "s": seconds, "sec": seconds, "secs": seconds, "seconds": seconds,
	"ms": milliseconds, "msec": milliseconds, "milliseconds": milliseconds,
	"us": microseconds, "µs": microseconds, "μs": microseconds, "usec": microseconds, "microseconds": microseconds,
	"ns": nanoseconds, "nsec": nanoseconds, "nanoseconds": nanoseconds,
}

var sizeUnits = map[string]Unit{"byte": Bytes, "bytes": Bytes, "octets": Bytes, "bit": Bits, "bits": Bits}

// These are the names by which a header's columns are known. If a header has several of a list, the first wins.
// The names with dots are tshark's fields.
var (
	timeNames = []string{
		"time", "timestamp", "arrival", "frame.time_epoch", "frame.time_relative", "frame.time", "frame.time_utc",
		"_ws.col.time", "_ws.col.cls_time", "utc time", "absolute time", "arrival time", "arrival_time",
	}
	gapNames  = []string{"gap", "interarrival", "frame.time_delta_displayed", "frame.time_delta"}
	sizeNames = []string{
		"bytes", "bits", "size", "length", "len", "frame.len", "_ws.col.length", "_ws.col.packet_length",
		"frame size", "frame_size", "framesize", "packet size", "packet_size", "pkt_size",
	}
	flowColumnNames  = []string{"flow", "flow id", "flow_id"}
	frameNumberNames = []string{"frame", "frame no.", "frame number", "frame_number"}
	frameTypeNames   = []string{"type", "frametype", "frame type", "frame_type", "pict_type"}
	infoNames        = []string{"info", "_ws.col.info"}
)

// columnName is a header's cell, such as "Time [ms]" or "size_bits", in lower case and with its unit apart.
type columnName struct{ name, unit string }

// bracketedUnit matches a name, and a unit in square or round brackets after it.
var bracketedUnit = regexp.MustCompile(`^(.*?)\s*[\[(]\s*(.*?)\s*[\])]$`)

func parseColumnName(cell string) columnName {
	text := strings.ToLower(strings.TrimSpace(strings.TrimLeft(cell, "#%"))) // A header may be written as a comment.
	if parts := bracketedUnit.FindStringSubmatch(text); parts != nil {
		name, unit := parts[1], parts[2]
		// A capital B is bytes. A small one could be either, and stays unknown.
		if unit == "b" && strings.Contains(cell, "B") && !strings.Contains(cell, "b") {
			unit = "bytes"
		}
		return columnName{name: name, unit: unit}
	}
	if at := strings.LastIndexAny(text, "_ "); at > 0 {
		name, unit := text[:at], text[at+1:]
		if _, isTime := timeUnits[unit]; isTime || sizeUnits[unit] != "" {
			return columnName{name: name, unit: unit}
		}
	}
	return columnName{name: text}
}

// sizeUnit returns the unit of size that the name states, as "size [bit]" and "bytes" do, or else "".
func (c columnName) sizeUnit() Unit {
	if c.unit != "" {
		return sizeUnits[c.unit]
	}
	return sizeUnits[c.name]
}

// header is a row taken as the names of columns.
type header []columnName

func parseHeader(r row) header {
	names := make(header, len(r.fields))
	for i, field := range r.fields {
		names[i] = parseColumnName(field)
	}
	return names
}

// find returns the column of the first of the names that the header has, or noColumn.
func (h header) find(names ...string) int {
	for _, name := range names {
		if at := slices.IndexFunc(h, func(c columnName) bool { return c.name == name }); at >= 0 {
			return at
		}
	}
	return noColumn
}

// has reports whether the header has any of the names.
func (h header) has(names ...string) bool { return h.find(names...) != noColumn }

// findAll returns the columns of all the names that the header has, in the order of the names.
func (h header) findAll(names ...string) (columns []int) {
	for _, name := range names {
		if at := h.find(name); at != noColumn {
			columns = append(columns, at)
		}
	}
	return columns
}

// endsInInfo reports whether the last column is Wireshark's Info, which is free text.
func (h header) endsInInfo() bool { return h.find(infoNames...) == len(h)-1 }
