package ingest

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/fairtail/fairtail/ingest/internal/table"
	"github.com/fairtail/fairtail/traces"
)

// rateHeader is what the lines above a rate trace say.
type rateHeader struct {
	names []rateName // by column; nil if there is no header
	line  int
	// remarks are the other titles and comments, which may still name units.
	remarks []string
	// puzzling is a comment just above the data that has a word for each column, but is not understood.
	puzzling string
}

// name returns a column's name, which is empty if it has none.
func (h rateHeader) name(column int) rateName {
	if column < len(h.names) {
		return h.names[column]
	}
	return rateName{}
}

var (
	// commentStart matches a comment's mark, and a label such as "Columns:".
	commentStart = regexp.MustCompile(`(?i)^[\s#%/]*((columns?|fields|format|units)\s*[:=]\s*)?`)
	// spacedName matches a name between blanks, with a unit after it as in "time (ms)" or "rate in kbit/s".
	spacedName = regexp.MustCompile(`[^\s(\[]+(\s*[(\[][^)\]]*[)\]]|\s+in\s+\S+)?|[(\[][^)\]]*[)\]]`)
	// titleWord shows that a comment such as "Bandwidth trace" was not meant as a header.
	titleWord = regexp.MustCompile(`(?i)\b(traces?|log|data|profile|link|measurements?|units?)\b`)
	// numberedName matches a comment such as "column 2: time in ms".
	numberedName = regexp.MustCompile(`(?i)^(?:col(?:umn)?\.?\s*)(\d\d?)\b\W*(.+)`)
)

// readRateHeader sorts the lines above a table. day is the column of dates that may lack a name, or noColumn.
//
// The last line that is no comment is the header if it has a name for each column, whatever the names are.
// Any other line is a header only if it names both a time and a rate: "# Bandwidth trace" is none.
func readRateHeader(t *numberTable, day int) (h rateHeader) {
	last, _ := t.header()
	for i, r := range t.above {
		text := commentStart.ReplaceAllString(r.text, "")
		if parts := numberedName.FindStringSubmatch(text); parts != nil {
			number, _ := strconv.Atoi(parts[1]) // The pattern lets only digits through.
			h.add(r.line, append(make([]string, max(number-1, 0)), parts[2]))
			continue
		}
		splits := t.splitsInto(text, day)
		switch at := slices.IndexFunc(splits, namesTimeAndRate); {
		case at >= 0:
			h.add(r.line, splits[at])
		case r.line == last.line && t.separator == table.Blanks && len(splits) > 0:
			h.add(r.line, splits[0])
		case r.line == last.line && t.separator != table.Blanks && len(r.fields) > t.columns[0]+1:
			h.add(r.line, r.fields)
		default:
			h.remarks = append(h.remarks, separateWords(r.text))
			if i == len(t.above)-1 && len(splits) > 0 && !titleWord.MatchString(r.text) && !h.namesUnit() {
				h.puzzling = r.text
			}
		}
	}
	return h
}

// splitsInto returns the ways to split a line into one name for each column.
// A comment need not have the table's own separator.
func (t *numberTable) splitsInto(text string, day int) (splits [][]string) {
	for _, h := range splitHead([]byte(text)) {
		if len(h.rows) == 0 {
			continue
		}
		names := h.rows[0].fields
		if h.separator == table.Blanks && len(names) != t.width {
			names = spacedNames(text)
		}
		if day != noColumn && day < len(names) && len(names) == t.width-1 {
			names = slices.Insert(slices.Clone(names), day, "date")
		}
		if len(names) == t.width {
			splits = append(splits, names)
		}
	}
	return splits
}

// spacedNames splits a line at blanks, but keeps each unit with the name before it, as in "time ms rate kbit/s".
func spacedNames(text string) (names []string) {
	for _, word := range spacedName.FindAllString(text, -1) {
		if last := len(names) - 1; last >= 0 && isUnitOf(parseRateName(names[last]), parseRateName(word)) {
			names[last] += " " + word
		} else {
			names = append(names, word)
		}
	}
	return names
}

func isUnitOf(name, next rateName) bool {
	return name.isTime && name.timeUnit == 0 && next.timeUnit > 0 ||
		name.isRate && name.rateUnit == 0 && next.rateUnit > 0
}

func namesTimeAndRate(cells []string) bool {
	return slices.ContainsFunc(cells, func(cell string) bool { return parseRateName(cell).isTime }) &&
		slices.ContainsFunc(cells, func(cell string) bool { return parseRateName(cell).isRate })
}

// add puts a line's cells after the names so far, as when a row of units stands below the names.
func (h *rateHeader) add(line int, cells []string) {
	h.line = line
	for column, cell := range cells {
		if column == len(h.names) {
			h.names = append(h.names, rateName{})
		}
		h.names[column] = parseRateName(strings.TrimSpace(h.names[column].text + " " + cell))
	}
}

// timeRemark matches such remarks as "times are in ms", "Timestamp (us)" and "time unit: seconds".
var timeRemark = regexp.MustCompile(`(?i)\b(?:time(?:stamp)?s?|t|units?)` +
	`(?:[ _](?:are|is|units?|given|column))*(?:[ _]in[ _]| ?[(\[:=_] ?)(\pL+)`)

// remarkedTimeUnit returns the unit of time that the remarks name, or 0 if they name none or several.
func (h rateHeader) remarkedTimeUnit() time.Duration {
	var named []time.Duration
	for _, remark := range h.remarks {
		for _, parts := range timeRemark.FindAllStringSubmatch(remark, -1) {
			named = append(named, tickWords[strings.ToLower(parts[1])])
		}
	}
	return onlyUnit(named)
}

// looseTimeUnit matches a part of a second that follows no number, as it does in "sampled every 100 ms".
var looseTimeUnit = regexp.MustCompile(
	`(?i)(?:^|[^\d\s])\s*(?:\b|_)(ms|msec|usec|ns|(?:milli|micro|nano)s(?:econds?)?)\b|[^\d\s]\s*([µμ]s)`)

// mentionsFractions reports whether a remark speaks of parts of a second, though perhaps not of the times.
func (h rateHeader) mentionsFractions() bool {
	return slices.ContainsFunc(h.remarks, looseTimeUnit.MatchString)
}

// remarkedRateUnit returns the unit of rate that the remarks name, or 0 if they name none or several.
func (h rateHeader) remarkedRateUnit() traces.Rate {
	var named []traces.Rate
	for _, remark := range h.remarks {
		for _, mention := range rateMentions(remark) {
			if mention.perSecond && !mention.quantity {
				named = append(named, mention.unit)
			}
		}
	}
	return onlyUnit(named)
}

func (h rateHeader) namesUnit() bool { return h.remarkedTimeUnit() > 0 || h.remarkedRateUnit() > 0 }

// onlyUnit returns the one unit that is not 0, or else 0.
func onlyUnit[T time.Duration | traces.Rate](named []T) T {
	named = slices.Compact(slices.DeleteFunc(named, func(unit T) bool { return unit == 0 }))
	if len(named) != 1 {
		return 0
	}
	return named[0]
}
