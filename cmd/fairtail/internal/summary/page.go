// Package summary writes results for a terminal, on one screen.
package summary

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	screenWidth = 80
	labelWidth  = 8
)

// Text makes a user's text harmless on a terminal: control codes, and marks
// that reorder what follows them, are shown as escapes.
func Text(text string) string {
	var safe strings.Builder
	for len(text) > 0 {
		c, size := utf8.DecodeRuneInString(text)
		if unicode.In(c, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) || c == utf8.RuneError && size == 1 {
			safe.WriteString(strings.Trim(strconv.QuoteToASCII(text[:size]), `"`))
		} else {
			safe.WriteRune(c)
		}
		text = text[size:]
	}
	return safe.String()
}

// page collects lines of labelled paragraphs.
type page struct{ strings.Builder }

func (p *page) line(format string, args ...any) {
	p.WriteString(strings.TrimRight(Text(fmt.Sprintf(format, args...)), " ") + "\n")
}

// paragraph writes text beside a label, wrapped to the screen.
func (p *page) paragraph(label, format string, args ...any) {
	p.wrap(fmt.Sprintf("%-*s", labelWidth, label), labelWidth, fmt.Sprintf(format, args...))
}

func (p *page) wrap(start string, indent int, text string) {
	line, empty := start, true
	for _, word := range words(Text(text)) {
		if !empty && utf8.RuneCountInString(line)+1+utf8.RuneCountInString(word) > screenWidth {
			p.line("%s", line)
			line, empty = strings.Repeat(" ", indent), true
		}
		if !empty {
			line += " "
		}
		line, empty = line+word, false
	}
	p.line("%s", line)
}

var unit = regexp.MustCompile(`^([kMGT]?(B|bit/s)|[nµm]?s|[hdy])\b`)

// words splits text at spaces, but keeps a number with its unit and its symbol.
func words(text string) (list []string) {
	attach := false
	for word := range strings.SplitSeq(text, " ") {
		if attach || len(list) > 0 && unit.MatchString(word) {
			list[len(list)-1] += " " + word
		} else {
			list = append(list, word)
		}
		attach = word == "ν" || word == "H" || word == "η" || word == "C" || strings.HasSuffix(word, ",") && strings.Contains(word, "[")
	}
	return list
}

// Warnings writes warnings, one to a line.
func Warnings(warnings []string) string {
	var p page
	for _, warning := range warnings {
		p.line("warning: %s", warning)
	}
	return p.String()
}
