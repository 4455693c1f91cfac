package ingest

import (
	"regexp"
	"slices"
	"strings"
)

// Powers of ten that turn a unit of time into nanoseconds.
const (
	seconds      = 9
	milliseconds = 6
)

var timeUnits = map[string]int{
	"": seconds, "s": seconds, "sec": seconds, "secs": seconds, "seconds": seconds,
	"ms": milliseconds, "msec": milliseconds, "milliseconds": milliseconds,
	"us": 3, "µs": 3, "μs": 3, "usec": 3, "microseconds": 3, "ns": 0, "nsec": 0, "nanoseconds": 0,
}

var sizeUnits = map[string]Unit{"byte": Bytes, "bytes": Bytes, "octets": Bytes, "bit": Bits, "bits": Bits}

// Names of columns, the preferred one first.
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
	flowNamed  = []string{"flow", "flow id", "flow_id"}
	frameNames = []string{"frame", "frame no.", "frame number", "frame_number"}
	typeNames  = []string{"type", "frametype", "frame type", "frame_type", "pict_type"}
	infoNames  = []string{"info", "_ws.col.info"}
)

// columnName is a header's cell, such as "Time [ms]" or "size_bits", taken apart.
type columnName struct{ name, unit string }

var bracketedUnit = regexp.MustCompile(`^(.*?)\s*[\[(]\s*(.*?)\s*[\])]$`)

func parseColumnName(cell string) columnName {
	name := strings.ToLower(strings.TrimSpace(strings.TrimLeft(cell, "#%")))
	if parts := bracketedUnit.FindStringSubmatch(name); parts != nil {
		if parts[2] == "b" && strings.Contains(cell, "B") && !strings.Contains(cell, "b") {
			parts[2] = "bytes"
		}
		return columnName{parts[1], parts[2]}
	}
	if at := strings.LastIndexAny(name, "_ "); at > 0 {
		unit := name[at+1:]
		if _, isTime := timeUnits[unit]; isTime || sizeUnits[unit] != "" {
			return columnName{name[:at], unit}
		}
	}
	return columnName{name: name}
}

// sizeUnit returns the unit that the name states, or "".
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

// find returns the column with the first of the names that there is, or -1.
func (h header) find(names ...string) int {
	for _, name := range names {
		if at := slices.IndexFunc(h, func(c columnName) bool { return c.name == name }); at >= 0 {
			return at
		}
	}
	return -1
}

// titleRows returns the rows that may be a header.
func (h head) titleRows() []row { return h.rows[:min(len(h.rows), maxTitleRows)] }

// dataRows returns the rows from the given one on, without comments.
func (h head) dataRows(from int) []row {
	return slices.DeleteFunc(slices.Clone(h.rows[from:]), func(r row) bool { return r.comment })
}
