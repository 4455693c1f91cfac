package ingest

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/fairtail/fairtail/ingest/internal/table"
)

// A header need not be split as its data is. It may be a comment, have bars where the data has blanks,
// or have names of several words. This file lines its names up with the columns.

// headedTable is a table that is read by its header.
type headedTable struct {
	header    row // with a field for each column
	names     header
	notes     notes
	firstLine int // of the data
	rows      []row
}

// tableBelow takes the row with the given index as a header. It reports false unless the row names a size.
func (h head) tableBelow(headerAt int) (headedTable, bool) {
	candidate := h.rows[headerAt]
	if candidate.hasNumber(0) { // Then it is data.
		return headedTable{}, false
	}
	t := headedTable{header: h.asHeader(headerAt)}
	t.names = parseHeader(t.header)
	if !t.names.has(sizeNames...) {
		return headedTable{}, false
	}
	data := h.dataStart(headerAt)
	t.firstLine = h.rows[data-1].line + 1
	t.rows = h.dataRows(data)
	// A comment may only speak of the header that follows it.
	if candidate.comment && (len(t.rows) == 0 || !strings.ContainsRune(t.rows[0].shape(), shapeNumber)) {
		return headedTable{}, false
	}
	t.notes = notesIn(h.linesAbove(data, headerAt))
	t.names = t.names.withUnits(t.notes)
	return t, true
}

// layout starts a layout with the table's size, and its time if it has one.
func (t headedTable) layout(separator byte) *layout {
	return &layout{
		separator: separator,
		firstLine: t.firstLine,
		width:     len(t.names),
		rows:      t.rows,
		size:      t.names.find(sizeNames...),
		time:      t.names.findTime(),
	}
}

// dataStart returns the index of the row after a header, and after any rule or row of units that belongs to it.
func (h head) dataStart(headerAt int) int {
	start := headerAt + 1
	for at := start; at < min(len(h.rows), headerAt+maxTitleRows); at++ {
		if h.rows[at].isRule() || h.givesUnitsOf(at, headerAt) {
			start = at + 1
		} else if !h.rows[at].comment {
			break
		}
	}
	return start
}

// givesUnitsOf reports whether the row with the first index has the units of the header with the second.
// Below a mere title, a row such as "ms,bytes" is itself the header.
func (h head) givesUnitsOf(index, headerAt int) bool {
	units, header := h.rows[index], h.rows[headerAt]
	if !units.listsUnits() || header.listsUnits() || header.comment && !units.comment {
		return false
	}
	width := len(units.lineUp(h.separator, len(units.fields)))
	names := parseHeader(row{fields: header.lineUp(h.separator, width)})
	return len(names) >= width && (names.countKnown() > 0 || width > 1 && len(names) == width)
}

// completesHeader reports whether the row with the given index is a rule, or has the units of the row above it.
func (h head) completesHeader(index int) bool {
	return h.rows[index].isRule() || index > 0 && h.givesUnitsOf(index, index-1)
}

// linesAbove returns the titles and comments before the data that starts at an index, without its header.
func (h head) linesAbove(data, headerAt int) []row {
	for data < len(h.rows) && h.rows[data].comment {
		data++
	}
	return slices.Concat(h.rows[:headerAt], h.rows[headerAt+1:data])
}

// asHeader returns the row with the given index, with a field for each column of the data below it.
// A row of units is joined to the names. The row has no fields if they cannot be lined up without doubt.
func (h head) asHeader(index int) row {
	header := h.rows[index]
	if header.hasNumber(0) { // Then it is data, which is not worth the work.
		return header
	}
	data := h.dataStart(index)
	width := len(header.fields)
	if first := slices.IndexFunc(h.rows[data:], func(r row) bool { return !r.comment }); first >= 0 {
		width = len(h.rows[data+first].fields)
	}
	header.fields = header.lineUp(h.separator, width)
	if legend := h.legendAt(index); len(legend) >= width && width > 1 {
		header.fields = legend
	}
	for at := index + 1; at < data; at++ {
		if !h.givesUnitsOf(at, index) {
			continue
		}
		units := h.rows[at].lineUp(h.separator, len(header.fields))
		if h.separator == table.Blanks && len(units) != len(header.fields) {
			return row{line: header.line, text: header.text}
		}
		header.fields = slices.Clone(header.fields)
		for i, cell := range units[:min(len(units), len(header.fields))] {
			if unit := strings.Trim(cell, "[]()#% -"); unit != "" {
				header.fields[i] += " [" + unit + "]"
			}
		}
	}
	return header
}

// legendEntry matches a comment such as "# column 2: size in bits", with the number and the name.
var legendEntry = regexp.MustCompile(`(?i)^[#%/\s]+(?:col(?:umn)?\.?\s*|field\s*)?(\d+)\s*[-=:.)]\s*(\D.*)$`)

// legendAt returns the names in the comments from an index on, if they describe the columns 1, 2, 3 a line each.
func (h head) legendAt(index int) (names []string) {
	for _, line := range firstRows(h.rows[index:], maxTitleRows) {
		entry := legendEntry.FindStringSubmatch(line.text)
		if !line.comment || entry == nil || entry[1] != strconv.Itoa(len(names)+1) {
			break
		}
		names = append(names, entry[2])
	}
	return names
}

var (
	// headerLead matches what precedes the names in a line such as "# Columns: time size".
	headerLead = regexp.MustCompile(`(?i)^[\s"]*(#+|%+|//)?\s*((columns?|fields?|format)\s*:)?\s*`)
	// nameSeparators are what may stand between the names, apart from single blanks.
	nameSeparators = []*regexp.Regexp{
		regexp.MustCompile(`\s*\|\s*`), regexp.MustCompile(` *\t\s*`), regexp.MustCompile(`\s*;\s*`),
		regexp.MustCompile(`\s*,\s*`), regexp.MustCompile(`\s\s+`),
	}
)

// lineUp splits the row into the names of a table's columns, or returns nil.
func (r row) lineUp(separator byte, width int) []string {
	if separator != table.Blanks && len(r.fields) > 1 {
		return r.ownNames(separator, width)
	}
	if names := r.splitExplicitly(width); names != nil {
		return names
	}
	words := r.words()
	// "frame type size" names three columns or two.
	if joined := joinKnownPairs(words, len(words)-width); len(joined) == width {
		words = joined
	}
	// Data that is split at blanks may lack its last cells, or end in free text.
	isRagged := separator == table.Blanks && !strings.ContainsAny(r.text, ",;|") && (len(words) > width || !r.comment)
	fits := len(words) == width || isRagged && placesAreSure(words)
	if !fits || isProse(words) {
		return nil
	}
	return words
}

// ownNames is lineUp for a row that has the data's separator. Rows may leave out their last cells, so any number fits.
func (r row) ownNames(separator byte, width int) []string {
	if len(r.fields) == width {
		return r.fields
	}
	// In "# <tab>time", the mark is a field of its own. In "#,time", it names a column of numbers.
	isMark := r.comment && strings.Trim(r.fields[0], "#%/") == ""
	if isMark && separator == '\t' && len(r.fields) == width+1 {
		return r.fields[1:]
	}
	// A spreadsheet that was told to split at blanks has split the names too.
	if joined := joinWords(r.fields); len(joined) == width && slices.ContainsFunc(r.fields, isBracketed) {
		return joined
	}
	if r.comment && len(r.fields) < width {
		return nil
	}
	return r.fields
}

// splitExplicitly splits the row at the first separator, other than a single blank, that gives so many names.
func (r row) splitExplicitly(width int) []string {
	text := strings.Trim(r.namesText(), " \t|")
	for _, separator := range nameSeparators {
		if names := separator.Split(text, -1); len(names) == width && width > 1 {
			for i, name := range names {
				names[i] = strings.Trim(name, `"`)
			}
			return names
		}
	}
	return nil
}

// words splits the row at blanks and separators, and then joins the words that make up one name.
func (r row) words() []string {
	if strings.Contains(r.text, `"`) && !r.comment && len(r.fields) > 1 {
		return r.fields // The quotation marks have done that.
	}
	isBreak := func(c rune) bool { return unicode.IsSpace(c) || strings.ContainsRune(",;|", c) }
	return joinWords(strings.FieldsFunc(r.namesText(), isBreak))
}

// namesText returns the row's text from its first name on. A spreadsheet may have put all of it in one cell.
func (r row) namesText() string {
	text := r.text
	if len(r.fields) == 1 {
		text = r.fields[0]
	}
	return headerLead.ReplaceAllString(text, "")
}

// joinWords joins a name with its unit, as in "Time [ms]" and "size in bits", and known names such as "Frame No.".
func joinWords(words []string) (names []string) {
	for i := 0; i < len(words); i++ {
		word, last := words[i], len(names)-1
		switch {
		case last < 0 || word == "":
			names = append(names, word)
		case isBracketed(word) || isUnclosed(names[last]) || continuesName(names[last], word):
			names[last] += " " + word
		case strings.EqualFold(word, "in") && i+1 < len(words) && isUnit(words[i+1]):
			i++
			names[last] += " [" + words[i] + "]"
		default:
			names = append(names, word)
		}
	}
	return names
}

// joinKnownPairs joins up to the given number of pairs that could be two names, but also are one, as "frame size" is.
func joinKnownPairs(words []string, pairs int) (names []string) {
	for _, word := range words {
		last := len(names) - 1
		if pairs > 0 && last >= 0 && isLongName(names[last]+" "+word) {
			names[last] += " " + word
			pairs--
		} else {
			names = append(names, word)
		}
	}
	return names
}

// isLongName reports whether text is a known name of several words.
func isLongName(text string) bool {
	name := parseColumnName(text)
	return name.isKnown() && strings.Contains(name.name, " ")
}

func isBracketed(word string) bool { return strings.IndexAny(word, "[(") == 0 }

func isUnclosed(name string) bool {
	return strings.LastIndexAny(name, "[(") > strings.LastIndexAny(name, "])")
}

// continuesName reports whether two words can only be one name. "Frame No." is, but "frame size" may be two columns.
func continuesName(first, second string) bool {
	couldBeTwo := parseColumnName(first).isKnown() && parseColumnName(second).isKnown()
	return isLongName(first+" "+second) && !couldBeTwo
}

// placesAreSure reports whether no known name follows an unknown one, which might be the half of a longer name.
func placesAreSure(words []string) bool {
	isKnown := func(word string) bool { return parseColumnName(word).isKnown() }
	unknown := slices.IndexFunc(words, func(word string) bool { return !isKnown(word) })
	return unknown < 0 || !slices.ContainsFunc(words[unknown:], isKnown)
}

// proseWords are found in sentences, and not among the names of columns.
var proseWords = []string{
	"the", "of", "and", "for", "with", "in", "on", "at", "by", "each", "is", "are", "per", "this",
}

func isProse(words []string) bool {
	isProseWord := func(word string) bool { return slices.Contains(proseWords, strings.ToLower(word)) }
	return slices.ContainsFunc(words, isProseWord)
}

// rulePattern matches a line of dashes below a header, also once a spreadsheet has taken it for a formula.
var rulePattern = regexp.MustCompile(`^[\s,;|"'#:+]*(([-=_][\s,;|"]*[-=_]+|#NAME\?|Err:5\d\d)[-\s,;|"':+]*)+$`)

func (r row) isRule() bool { return rulePattern.MatchString(r.text) }

// listsUnits reports whether the row has nothing but units, such as "ms" and "[bytes]", and dashes for none.
func (r row) listsUnits() bool {
	if strings.ContainsAny(r.text, "0123456789") {
		return false
	}
	cells := strings.FieldsFunc(r.text, func(c rune) bool { return strings.ContainsRune(" \t,;|\"#%-", c) })
	isOther := func(cell string) bool { return !isUnit(cell) && !isBracketed(cell) }
	hasUnit := slices.ContainsFunc(cells, func(cell string) bool { return isUnit(strings.Trim(cell, "[]()")) })
	return hasUnit && !slices.ContainsFunc(cells, isOther)
}
