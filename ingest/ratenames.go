package ingest

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/traces"
)

// rateName is what a name in the header of a rate trace says of its column.
type rateName struct {
	text           string
	isTime, isRate bool
	timeUnit       time.Duration // 0 if it names none
	rateUnit       traces.Rate   // 0 if it names none
	// unknown has the words that say neither, and might be a unit.
	unknown []string
	// multiple means that a number stands before the unit, which is then not taken.
	multiple bool
}

func (n rateName) understood() bool { return n.isTime || n.isRate }

// These are the words of such names.
var (
	clockWords = strings.Fields("time t ts timestamp datetime date epoch elapsed offset at when arrival")
	speedWords = strings.Fields(
		"rate bitrate datarate linkrate bandwidth bw throughput tput thr goodput capacity speed")
	// idleWords change nothing about a time.
	idleWords = strings.Fields("in of the since from start stamp unix utc local relative rel absolute abs day sample")
	// spanWords name a length of time, and not a point in it.
	spanWords = strings.Fields("duration interval gap delta dt length rtt delay latency jitter")
)

// tickWords are the units of time. A link's rate may be logged far more seldom than packets are, so they go up to days.
var tickWords = func() map[string]time.Duration {
	ticks := map[string]time.Duration{
		"min": time.Minute, "mins": time.Minute, "minute": time.Minute, "minutes": time.Minute,
		"h": time.Hour, "hr": time.Hour, "hour": time.Hour, "hours": time.Hour,
		"days": 24 * time.Hour,
	}
	for word, unit := range timeUnits {
		if word != "" {
			ticks[word] = time.Duration(math.Pow10(int(unit)))
		}
	}
	return ticks
}()

var (
	// humpPattern finds where a word starts in "timeMs" or "rateKbps", and not inside "kB" or "MiB".
	humpPattern = regexp.MustCompile(`(\p{Ll}\p{Ll})(\p{Lu})`)
	// gluedPattern finds the same in "timems" or "RATEKBPS".
	gluedPattern = regexp.MustCompile(`(?i)(time|timestamp|rate|bandwidth|throughput|bw)([mun]s|[kmg]bps|[kmg]bit)\b`)
	// multiplePattern matches a unit that follows a number, as in "time (10 ms)".
	multiplePattern = regexp.MustCompile(`\d[ _]?(\pL+)`)
	// rateUnitPattern matches such units as Mbps, kbit/s, MB/sec, bytes_per_second and Mbit.
	// Its groups are a number before the unit, the prefix, bits or bytes, and the "per second".
	rateUnitPattern = regexp.MustCompile(`(?i)(?:(\d) ?|^|[^\pL\d])(kilo|mega|giga|[kmgt]i?|)(bits?|bytes?|b)` +
		`(ps|(?: ?/ ?|[_ ]per[_ ]|_)(?:seconds?|secs?|s)|)(?:$|[^\pL/])`)
	// otherRatePattern matches what follows a unit that is not by the second, as in "bytes per ms".
	otherRatePattern = regexp.MustCompile(`(?i)^[ _]*(per[ _]|/)`)
)

// separateWords takes "timeMs" apart. It also mends the µ of a file that is not Unicode, which would leave an s.
func separateWords(text string) string {
	text = humpPattern.ReplaceAllString(strings.ToValidUTF8(text, "µ"), "${1}_$2")
	return gluedPattern.ReplaceAllString(text, "${1}_$2")
}

func wordsOf(text string) []string {
	return strings.FieldsFunc(strings.ToLower(text), func(c rune) bool { return !unicode.IsLetter(c) })
}

// rateMention is a unit of rate in a text.
type rateMention struct {
	start, end int
	unit       traces.Rate // 0 if it cannot be told
	perSecond  bool
	quantity   bool // It follows a number, as in "a link of 20 Mbps".
}

func rateMentions(text string) (mentions []rateMention) {
	for _, at := range rateUnitPattern.FindAllStringSubmatchIndex(text, -1) {
		prefix, base, per := strings.ToLower(text[at[4]:at[5]]), text[at[6]:at[7]], text[at[8]:at[9]]
		if len(prefix) > len("ki") {
			prefix = prefix[:1]
		}
		if len(base) > 1 {
			base = strings.ToLower(base)
		}
		m := rateMention{start: at[4], end: at[9], perSecond: per != "", quantity: at[2] >= 0}
		// In MBPS the B may be large only because all letters are.
		allCapitals := base == "B" && strings.HasSuffix(per, "S")
		if !allCapitals && !otherRatePattern.MatchString(text[m.end:]) {
			m.unit, _ = units.ParseRate("1" + prefix + base + "/s") // It is 0 if the unit is unknown.
		}
		mentions = append(mentions, m)
	}
	return mentions
}

// parseRateName reads a name such as "Time [ms]", "seconds", "kbps" or "DL_throughput (Mbit/s)".
func parseRateName(cell string) rateName {
	n := rateName{text: cell}
	text := separateWords(cell)
	var mention rateMention
	if mentions := rateMentions(text); len(mentions) > 0 {
		mention = mentions[len(mentions)-1]
		text = text[:mention.start] + " " + text[mention.end:]
	}
	words := wordsOf(text)
	has := func(list []string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(list, word) })
	}
	// Without "per second" or a word such as "rate", bytes are an amount.
	n.isRate = mention.perSecond || has(speedWords)
	if n.isRate {
		n.rateUnit = mention.unit
	}
	for _, word := range words {
		switch tick := tickWords[word]; {
		case tick > 0 && !n.isRate:
			n.timeUnit = tick
		case !slices.Contains(slices.Concat(clockWords, speedWords, idleWords), word):
			n.unknown = append(n.unknown, word)
		}
	}
	onlyUnit := n.timeUnit > 0 && len(n.unknown) == 0
	n.isTime = !n.isRate && !has(spanWords) && (has(clockWords) || onlyUnit)
	after := multiplePattern.FindStringSubmatch(strings.ToLower(text))
	if mention.quantity || after != nil && tickWords[after[1]] > 0 {
		n.multiple = true
		n.timeUnit, n.rateUnit = 0, 0
	}
	return n
}

// isSpan reports whether the name is that of a length of time, such as "duration_ms".
func (n rateName) isSpan() bool {
	return slices.ContainsFunc(n.unknown, func(word string) bool { return slices.Contains(spanWords, word) })
}

// hasUnknownUnit reports whether the name has a multiple of a unit, or something in brackets that is not understood.
func (n rateName) hasUnknownUnit() bool {
	at := strings.IndexAny(n.text, "[(")
	return n.multiple || at >= 0 && n.timeUnit == 0 && n.rateUnit == 0 &&
		slices.ContainsFunc(wordsOf(n.text[at:]), func(word string) bool { return slices.Contains(n.unknown, word) })
}
