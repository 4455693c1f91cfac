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
	mediaTypes    = []string{"video", "audio", "subtitle", "data", "attachment", "unknown"}
	otherSections = []string{"side_data", "stream", "format", "program", "chapter", "subtitle", "error", "log"}
	flagsPattern  = regexp.MustCompile(`^[K_][D_][C_]?$`)
	wholePattern  = regexp.MustCompile(`^-?\d+(\.0)?$`)
	timePattern   = regexp.MustCompile(`^(N/A|-?[\d:]+([.,]\d+|([.,]\d+)?[eE][-+]?\d+))$`)
)

// IsRow reports whether a row of a table can only be ffprobe's.
func IsRow(fields []string) bool {
	if len(fields) < 2 || !slices.ContainsFunc(fields, func(f string) bool { return wholePattern.MatchString(f) || strings.Contains(f, "size=") }) {
		return false
	}
	switch first := fields[0]; {
	case first == "packet" || first == "frame" || first == "N/A":
		return true
	case strings.HasPrefix(first, "codec_type=") || strings.HasPrefix(first, "media_type=") || strings.HasPrefix(first, "pts_time="):
		return true
	case slices.Contains(mediaTypes, first) && len(fields) >= 11:
		return true
	}
	return flagsPattern.MatchString(fields[len(fields)-1])
}

// IsTimeAndSize reports whether a row could be ffprobe's time and size, without anything that says so.
func IsTimeAndSize(fields []string) bool {
	if len(fields) < 2 || len(fields) > 3 || len(fields) == 3 && !slices.Contains([]string{"I", "P", "B"}, fields[2]) {
		return false
	}
	return timePattern.MatchString(fields[0]) && wholePattern.MatchString(fields[1])
}

type rowReader struct {
	*table.Scanner
	firstLine int
	section   string // packet or frame, whichever came first
	fields    []string
}

// NewRows returns a reader of the output of -of csv or -of compact, from the given line on.
func NewRows(rows *table.Scanner, firstLine int) Reader {
	return &rowReader{Scanner: rows, firstLine: firstLine}
}

func (r *rowReader) Place() string { return fmt.Sprintf("line %d", r.Line) }

func (r *rowReader) Next() (Entry, error) {
	for {
		if err := r.Scanner.Next(); err != nil {
			return Entry{}, err
		}
		r.fields = r.fields[:0]
		for _, field := range r.Fields {
			r.fields = append(r.fields, string(field))
		}
		fields := r.fields
		if first := fields[0]; r.Line < r.firstLine || r.IsComment() || slices.Contains(otherSections, first) {
			continue
		} else if first == "packet" || first == "frame" {
			if r.section == "" {
				r.section = first
			}
			if fields = fields[1:]; first != r.section {
				continue
			}
		} else if r.section != "" {
			return Entry{}, fmt.Errorf("the row starts with %.40q and not with %s; delete the line", first, r.section)
		}
		if at := slices.Index(fields, "side_data"); at >= 0 {
			fields = fields[:at]
		}
		return parseRow(fields)
	}
}

func parseRow(fields []string) (e Entry, err error) {
	if len(fields) > 0 && strings.Contains(fields[0], "=") {
		for _, field := range fields {
			key, value, _ := strings.Cut(field, "=")
			e.set(key, value)
		}
		return e, nil
	}
	if len(fields) > 0 && slices.Contains(mediaTypes, fields[0]) {
		if e.Media, fields = fields[0], fields[1:]; e.Media != "video" {
			return e, nil
		}
		if len(fields) >= 10 {
			return e, e.setAll(fields)
		}
	}
	// Of a few chosen entries, the size is the one whole number.
	for _, field := range fields {
		switch {
		case wholePattern.MatchString(field) && e.Size != "":
			return e, errUnnamed
		case wholePattern.MatchString(field):
			e.Size = field
		case timePattern.MatchString(field):
			e.set("dts_time", field)
		}
	}
	return e, nil
}

var errUnnamed = errors.New("the row does not say which of its numbers is the size; run ffprobe with -of json or -of csv=nk=0, or use --columns")

// setAll reads a row with all entries, after its media type. Versions of ffprobe differ in
// the middle of it, so the size is counted back from the first word: a packet's flags, or a frame's pixel format.
func (e *Entry) setAll(fields []string) error {
	word := slices.IndexFunc(fields, func(f string) bool { return !wholePattern.MatchString(f) && !timePattern.MatchString(f) })
	var time, duration, size int
	switch {
	case (word == 9 || word == 11) && flagsPattern.MatchString(fields[word]):
		time, duration, size = 2, 6, word-2
	case word == 14 || word == 16:
		time, duration, size = 3, word-5, word-3
	case word == 18 || word == 20: // with four columns of cropping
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

// blockReader reads ffprobe's default output: a line for each key, between [PACKET] and [/PACKET].
type blockReader struct{ rowReader }

// NewBlocks returns a reader of the default output. The scanner must split at "=".
func NewBlocks(rows *table.Scanner) Reader { return &blockReader{rowReader{Scanner: rows}} }

func (r *blockReader) Next() (e Entry, err error) {
	for inside := false; ; {
		if err := r.Scanner.Next(); err != nil {
			if inside {
				err = fmt.Errorf("the last entry is cut off (%v); run ffprobe again", err)
			}
			return e, err
		}
		key := string(r.Fields[0])
		if r.section == "" && (key == "[PACKET]" || key == "[FRAME]") {
			r.section = key[1:]
		}
		switch {
		case key == "["+r.section:
			inside = true
		case key == "[/"+r.section && inside:
			return e, nil
		case inside && len(r.Fields) == 2:
			e.set(key, string(r.Fields[1]))
		}
	}
}
