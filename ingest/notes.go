package ingest

import (
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// notes are what the titles and comments above a table state, as in "# times in ms, sizes in bits, 25 fps".
// A unit is "" unless exactly one is stated. It may be one that cannot be read, such as "kb".
type notes struct {
	timeUnit, sizeUnit string
	framesPerSecond    float64
}

var (
	timeUnitPattern = anyOf(slices.Concat(slices.Collect(maps.Keys(timeUnits)), otherTimeUnits))
	sizeUnitPattern = anyOf(slices.Concat(slices.Collect(maps.Keys(sizeUnits)), otherSizeUnits))

	// In these, the first group is the unit or the rate. The second is not empty if a value or
	// "per" follows, which makes it a remark on something else, as in "mean size (bits): 1200".
	timeNote = regexp.MustCompile(`\b(?:time\w*|gaps?|(?:inter-?)?arrivals?|units?)\b[^\d,;]*?` +
		unitLead + timeUnitPattern + unitEnd)
	// otherTime matches a remark on a length of time that is not that of the rows, up to the remark's end.
	otherTime = regexp.MustCompile(`\b(?:round[- ]?trip|response|service|processing|delay|wait(?:ing)?|transit|` +
		`queue(?:e?ing)?|sojourn|(?:en|de)cod(?:e|ing)|download|execution|cpu|hold(?:ing)?)[-_ ]times?\b[^,;]*`)
	sizeNote = regexp.MustCompile(`(?:\bin +|\bunits?\b[^\d]*?(?:,|;|\band) *|[\[(_]|` +
		`\b(?:sizes?|lengths?|units?)\s*(?:[:=]|is|are)\s*|^\W*)` +
		sizeUnitPattern + unitEnd)
	rateNote = regexp.MustCompile(`(?:^|[^\d.,/])(\d+(?:[.,]\d+)?) ?(?:fps|frames? ?(?:/|per |a )s(?:ec|econd)?)\b()`)
	// namedRateNote is the same with the name first.
	namedRateNote = regexp.MustCompile(`\b(?:fps|frame ?rate) *[:=] *(\d+(?:[.,]\d+)?)(/|\d|\.\d)?`)
)

const (
	unitLead = `(?:\bin +|[\[(:=] *|\b(?:is|are) +)`
	unitEnd  = `\b([\])]?\s*(?:[:=]?\s*\d|/|per\b|rate\b|depth\b|errors?\b))?`
)

// anyOf returns a group that matches any of the words but "".
func anyOf(words []string) string {
	words = slices.DeleteFunc(words, func(word string) bool { return word == "" })
	slices.Sort(words)
	return "(" + strings.Join(words, "|") + ")"
}

func notesIn(lines []row) notes {
	n := notes{timeUnit: statedIn(lines, timeNote), sizeUnit: statedIn(lines, sizeNote)}
	for _, pattern := range []*regexp.Regexp{rateNote, namedRateNote} {
		rate, err := strconv.ParseFloat(strings.Replace(statedIn(lines, pattern), ",", ".", 1), 64)
		if err == nil && rate > 0 && rate <= fastestVideo {
			n.framesPerSecond = rate
		}
	}
	return n
}

// statedIn returns what the pattern finds in the lines, or "" if they state nothing or contradict each other.
func statedIn(lines []row, pattern *regexp.Regexp) (stated string) {
	for _, line := range lines {
		text := otherTime.ReplaceAllString(strings.ToLower(line.text), "")
		for _, match := range pattern.FindAllStringSubmatch(text, -1) {
			if isRemark := match[2] != ""; isRemark {
				continue
			}
			if stated != "" && !meanTheSame(stated, match[1]) {
				return ""
			}
			stated = match[1]
		}
	}
	return stated
}

// meanTheSame reports whether two words are equal, or are spellings of one unit.
func meanTheSame(a, b string) bool {
	timeA, isTimeA := timeUnits[a]
	timeB, isTimeB := timeUnits[b]
	return a == b || isTimeA && isTimeB && timeA == timeB || sizeUnits[a] != "" && sizeUnits[a] == sizeUnits[b]
}

// withUnits returns the header with the notes' units, for those times and sizes that do not state their own.
func (h header) withUnits(n notes) header {
	h = slices.Clone(h)
	for i, c := range h {
		switch {
		case c.unit != "" || c.sizeUnit() != "" || c.isOnlyTimeUnit():
		case c.isTiming():
			h[i].unit = n.timeUnit
		case slices.Contains(sizeNames, c.name):
			h[i].unit = n.sizeUnit
		}
	}
	return h
}
