package probe

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/ingest/internal/table"
)

var (
	// otherSections start the rows that describe something other than a packet or a frame.
	otherSections = []string{"side_data", "stream", "format", "program", "chapter", "subtitle", "error", "log"}
	// flagsPattern matches a packet's flags, such as K_ for a key frame.
	flagsPattern = regexp.MustCompile(`^[K_][D_][C_]?$`)
	// wholePattern matches a whole number, to which a spreadsheet may have added ".0".
	wholePattern = regexp.MustCompile(`^-?\d+(\.0)?$`)
	// timePattern matches a time, which has a fraction or an exponent, or is not available.
	timePattern = regexp.MustCompile(`^(N/A|-?[\d:]+([.,]\d+|([.,]\d+)?[eE][-+]?\d+))$`)
)

// fullRowFields is the fewest fields after the media type in a row that has all of ffprobe's entries.
const fullRowFields = 10

// IsRow reports whether a row of a table can only be ffprobe's.
func IsRow(fields []string) bool {
	couldBeSize := func(f string) bool { return wholePattern.MatchString(f) || strings.Contains(f, "size=") }
	if len(fields) < 2 || !slices.ContainsFunc(fields, couldBeSize) {
		return false
	}
	first := fields[0]
	key, _, hasKey := strings.Cut(first, "=")
	switch {
	case first == "packet" || first == "frame" || first == "N/A":
		return true
	case hasKey && (key == "codec_type" || key == "media_type" || key == "stream_index" || key == "pts_time"):
		return true
	case slices.Contains(mediaTypes, first) && len(fields) > fullRowFields:
		return true
	default:
		return flagsPattern.MatchString(fields[len(fields)-1])
	}
}

// IsTimeAndSize reports whether a row is a time, a size and perhaps a picture type.
// ffprobe can write such rows, but so can other programs.
func IsTimeAndSize(fields []string) bool {
	withType := len(fields) == 3 && slices.Contains([]string{"I", "P", "B"}, fields[2])
	if len(fields) != 2 && !withType {
		return false
	}
	return timePattern.MatchString(fields[0]) && wholePattern.MatchString(fields[1])
}

// rowReader reads an entry from each row.
type rowReader struct {
	rows      *table.Scanner
	firstLine int
	// section is "packet" or "frame", whichever started a row first. Rows of the other kind are duplicates.
	section string
	fields  []string // reused for each row
	entries int64    // how many have been read
	// timeFirst means that a row has started with a time, so that a whole number in that place is one too.
	timeFirst bool
}

// NewRows returns a reader of the output of -of csv or -of compact, from the given line on.
func NewRows(rows *table.Scanner, firstLine int) Reader {
	return &rowReader{rows: rows, firstLine: firstLine}
}

// Place implements [Reader].
func (r *rowReader) Place() string { return fmt.Sprintf("line %d", r.rows.Line) }

// Next implements [Reader].
func (r *rowReader) Next() (Entry, error) {
	for {
		if err := r.rows.Next(); err != nil {
			return Entry{}, err
		}
		r.fields = r.fields[:0]
		for _, field := range r.rows.Fields {
			r.fields = append(r.fields, string(field))
		}
		fields := r.fields
		first := fields[0]
		if r.rows.Line < r.firstLine || r.rows.IsComment() || slices.Contains(otherSections, first) {
			continue
		}
		if first == "packet" || first == "frame" {
			if r.section == "" {
				r.section = first
			}
			if first != r.section {
				continue
			}
			fields = fields[1:]
		} else if r.section != "" {
			return Entry{}, fmt.Errorf("the row starts with %.40q and not with %s; delete the line", first, r.section)
		}
		if at := slices.Index(fields, "side_data"); at >= 0 {
			fields = fields[:at]
		}
		r.restoreTime(fields)
		r.entries++
		return parseRow(fields)
	}
}

// restoreTime gives its fraction back to a time from which a spreadsheet has dropped it, as in "2" for "2.000000".
// The first row has no other to go by, but may start at 0.
func (r *rowReader) restoreTime(fields []string) {
	if len(fields) < 2 {
		return
	}
	if !wholePattern.MatchString(fields[0]) {
		r.timeFirst = r.timeFirst || timePattern.MatchString(fields[0])
		return
	}
	whole := strings.TrimSuffix(fields[0], ".0")
	if r.timeFirst || r.entries == 0 && whole == "0" && wholePattern.MatchString(fields[1]) {
		fields[0] = whole + ".000000"
	}
}

// parseRow reads a row without its section's name. It has keys with values, all entries, or a few chosen ones.
func parseRow(fields []string) (Entry, error) {
	var e Entry
	if len(fields) > 0 && strings.Contains(fields[0], "=") {
		for _, field := range fields {
			key, value, _ := strings.Cut(field, "=")
			e.set(key, value)
		}
		return e, nil
	}
	if len(fields) > 0 && slices.Contains(mediaTypes, fields[0]) {
		e.Media = fields[0]
		fields = fields[1:]
	}
	var err error
	switch {
	case e.Media != "" && e.Media != "video":
		return e, nil
	case e.Media == "video" && len(fields) >= fullRowFields:
		err = e.setAll(fields)
	default:
		err = e.setChosen(fields)
	}
	return e, err
}

var errUnnamed = errors.New("the row does not say which of its numbers is the size; " +
	"run ffprobe with -of json or -of csv=nk=0, or use --columns")

// setChosen reads a row of the entries that -show_entries chose. The size must be its only whole number.
func (e *Entry) setChosen(fields []string) error {
	timeKey := "pts_time" // ffprobe writes this first.
	for _, field := range fields {
		switch {
		case wholePattern.MatchString(field):
			if e.Size != "" {
				return errUnnamed
			}
			e.Size = field
		case timePattern.MatchString(field):
			e.set(timeKey, field)
			timeKey = "dts_time"
		case flagsPattern.MatchString(field):
			e.Flags = field
		}
	}
	return nil
}

// setAll reads a row that has all entries, from the stream's index on.
//
// Versions of ffprobe have different columns in the middle of the row. So the duration and the size are
// counted back from the first field that is a word: a packet's flags, or a frame's pixel format.
func (e *Entry) setAll(fields []string) error {
	word := slices.IndexFunc(fields, func(f string) bool {
		return !wholePattern.MatchString(f) && !timePattern.MatchString(f)
	})
	var time, duration, size int // columns
	switch {
	case (word == 9 || word == 11) && flagsPattern.MatchString(fields[word]):
		// A packet: stream_index, pts, pts_time, dts, dts_time, duration, duration_time, …, size, pos, flags.
		time, duration, size = 2, 6, word-2
	case word == 14 || word == 16:
		// A frame: stream_index, key_frame, pts, pts_time, …, duration_time, pkt_pos, pkt_size, width, height, pix_fmt.
		time, duration, size = 3, word-5, word-3
	case word == 18 || word == 20:
		// A frame with four columns of cropping before pix_fmt.
		time, duration, size = 3, word-9, word-7
	default:
		return errUnnamed
	}
	e.Stream = fields[0]
	e.set("pts_time", fields[time])
	e.set("dts_time", fields[time+2])
	e.set("duration_time", fields[duration])
	e.set("size", fields[size])
	return nil
}
