package ingest

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"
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

// String returns the unit as [Options.Columns] takes it.
func (u timeUnit) String() string {
	return map[timeUnit]string{seconds: "s", milliseconds: "ms", microseconds: "us", nanoseconds: "ns"}[u]
}

func (u timeUnit) inWords() string {
	if u == seconds {
		return "seconds"
	}
	return u.String()
}

// timeUnits holds the spellings of the units of time. The µ is there as the micro sign and as the Greek letter.
var timeUnits = map[string]timeUnit{
	"": seconds, "s": seconds, "sec": seconds, "secs": seconds, "second": seconds, "seconds": seconds,
	"ms": milliseconds, "msec": milliseconds, "msecs": milliseconds,
	"millis": milliseconds, "millisec": milliseconds, "millisecond": milliseconds, "milliseconds": milliseconds,
	"us": microseconds, "µs": microseconds, "μs": microseconds, "usec": microseconds, "usecs": microseconds,
	"micros": microseconds, "microsec": microseconds, "microsecond": microseconds, "microseconds": microseconds,
	"ns": nanoseconds, "nsec": nanoseconds, "nsecs": nanoseconds,
	"nanos": nanoseconds, "nanosec": nanoseconds, "nanosecond": nanoseconds, "nanoseconds": nanoseconds,
}

var sizeUnits = map[string]Unit{"byte": Bytes, "bytes": Bytes, "octets": Bytes, "bit": Bits, "bits": Bits}

// These units are known only so that they are refused, and not overlooked. A kB may be 1000 or 1024 bytes.
var (
	otherTimeUnits = []string{"min", "minutes", "hours", "days", "ticks", "slots", "ps"}
	otherSizeUnits = []string{
		"kb", "kib", "kbit", "kbits", "kbyte", "kbytes", "kilobits", "kilobytes",
		"mb", "mib", "mbit", "mbits", "mbyte", "mbytes", "megabits", "megabytes", "cells",
	}
)

// isUnit reports whether a word is a unit of time or size, even one that cannot be read.
func isUnit(word string) bool {
	lower := strings.ToLower(word)
	_, isTime := timeUnits[lower]
	isOther := slices.Contains(otherTimeUnits, lower) || slices.Contains(otherSizeUnits, lower)
	return word != "" && (isTime || isOther || sizeUnits[lower] != "" || word == "B")
}

// These are the names by which a header's columns are known. If a header has several of a list, the first wins.
// The names with dots are tshark's fields.
var (
	timeNames = []string{
		"time", "timestamp", "arrival", "frame.time_epoch", "frame.time_relative", "frame.time", "frame.time_utc",
		"_ws.col.time", "_ws.col.cls_time", "utc time", "absolute time", "arrival time", "arrival_time",
	}
	// otherTimeNames count only in a header that has none of those, and no gap.
	otherTimeNames = []string{
		"t", "ts", "times", "time_stamp", "time stamp", "datetime", "date", "pts_time",
		"epoch", "epoch_time", "time_epoch", "unix_time", "timestamp_unix",
	}
	gapNames = []string{
		"gap", "interarrival", "frame.time_delta_displayed", "frame.time_delta",
		"iat", "inter-arrival", "inter_arrival", "interarrival time", "interarrival_time",
		"delta", "delta time", "delta_time", "time delta", "time_delta", "delta time displayed",
		"time since previous frame", "time since previous packet",
	}
	sizeNames = []string{
		"bytes", "bits", "size", "length", "len", "frame.len", "_ws.col.length", "_ws.col.packet_length",
		"frame size", "frame_size", "framesize", "packet size", "packet_size", "pkt_size",
		"octets", "sizes", "frame length", "packet length", "packet_length", "pkt_len",
	}
	// counterNames are SNMP's counts of bytes. One is a size if it stands alone, for two leave the direction open.
	counterNames     = []string{"ifinoctets", "ifoutoctets", "ifhcinoctets", "ifhcoutoctets"}
	flowColumnNames  = []string{"flow", "flow id", "flow_id"}
	frameNumberNames = []string{"frame", "frame no.", "frame no", "frame number", "frame_number", "frame_no"}
	frameTypeNames   = []string{"type", "frametype", "frame type", "frame_type", "pict_type", "kind"}
	// seriesNames are what monitoring systems tell their counters apart by.
	seriesNames = []string{
		"host", "device", "interface", "iface", "ifname", "ifindex", "ifdescr", "port", "link", "queue",
	}
	infoNames = []string{"info", "_ws.col.info"}
)

var (
	// unitNames are all the names that a unit may be joined to.
	unitNames = slices.Concat(timeNames, otherTimeNames, gapNames, sizeNames)
	// untimedNames are all that are not of a time or a gap.
	untimedNames = slices.Concat(sizeNames, flowColumnNames, frameNumberNames, frameTypeNames)
)

// columnName is a header's cell, such as "Time [ms]" or "size_bits", in lower case and with its unit apart.
type columnName struct{ name, unit string }

var (
	// nameLead matches what may precede a name: the mark of a comment, and the column's number.
	nameLead = regexp.MustCompile(`^[#%/]*\s*(\d+[=:.)])?`)
	// bracketedUnit matches a name, and a unit in square or round brackets after it.
	bracketedUnit = regexp.MustCompile(`^(.*?)[\s_]*[\[(]\s*(?:in )?(.*?)\s*[\])]$`)
	// unitJoint matches what stands between a name and its unit, as in "time/ms" and "time_in_ms".
	unitJoint = regexp.MustCompile(`^([ _]in[ _]|\s*[-_./ ]\s*)`)
)

func parseColumnName(cell string) columnName {
	if !strings.ContainsFunc(cell, unicode.IsLetter) { // Rows of data are tried as headers too.
		return columnName{name: strings.TrimLeft(cell, "#% ")}
	}
	cell = strings.Trim(nameLead.ReplaceAllString(cell, ""), " <>{}'\"")
	c := splitUnit(strings.ToLower(cell))
	// A capital B is bytes. A small one could be either, and stays unknown.
	if c.unit == "b" && strings.HasSuffix(strings.TrimRight(cell, "]) "), "B") {
		c.unit = "bytes"
	}
	return c
}

// splitUnit parts a name in lower case from its unit.
func splitUnit(text string) columnName {
	if parts := bracketedUnit.FindStringSubmatch(text); parts != nil {
		return columnName{name: parts[1], unit: parts[2]}
	}
	if slices.Contains(unitNames, text) {
		return columnName{name: text}
	}
	for _, name := range unitNames {
		rest, hasName := strings.CutPrefix(text, name)
		if !hasName {
			continue
		}
		unit := unitJoint.ReplaceAllString(rest, "")
		// Without a joint, as in "timeMs", only a long name is safe from a chance match.
		if (isUnit(unit) || unit == "b") && (unit != rest || len(name) > 2 && len(unit) > 1) {
			return columnName{name: name, unit: unit}
		}
	}
	if at := strings.LastIndexAny(text, "_ "); at > 0 {
		name, unit := text[:at], text[at+1:]
		if _, isTime := timeUnits[unit]; isTime || sizeUnits[unit] != "" {
			return columnName{name: name, unit: unit}
		}
	}
	return columnName{name: text}
}

// isOnlyTimeUnit reports whether the name is a unit of time, such as "ms". A single "s" may stand for anything.
func (c columnName) isOnlyTimeUnit() bool {
	_, isTime := timeUnits[c.name]
	return isTime && len(c.name) > 1
}

// timeUnit returns the unit of time that the name states, as "time_ms" and "ms" do, or else "".
func (c columnName) timeUnit() string {
	if c.unit == "" && c.isOnlyTimeUnit() {
		return c.name
	}
	return c.unit
}

// isTiming reports whether the name is that of a time or a gap.
func (c columnName) isTiming() bool {
	return header{c}.findTimeOrGap() != noColumn
}

// isKnown reports whether the name says what its column holds.
func (c columnName) isKnown() bool {
	return c.isTiming() || slices.Contains(untimedNames, c.name)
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
	if counters := names.findAll(counterNames...); len(counters) == 1 && !names.has(sizeNames...) {
		names[counters[0]].name = "octets"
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

// findTime returns the column of the time, or noColumn.
func (h header) findTime() int {
	if at := h.find(timeNames...); at != noColumn || h.has(gapNames...) {
		return at
	}
	if at := h.find(otherTimeNames...); at != noColumn {
		return at
	}
	return slices.IndexFunc(h, columnName.isOnlyTimeUnit)
}

// findTimeOrGap returns the column of the time, or else that of the gap, or noColumn.
func (h header) findTimeOrGap() int {
	if at := h.findTime(); at != noColumn {
		return at
	}
	return h.find(gapNames...)
}

// countKnown returns how many of the names are known.
func (h header) countKnown() (known int) {
	for _, name := range h {
		if name.isKnown() {
			known++
		}
	}
	return known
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
