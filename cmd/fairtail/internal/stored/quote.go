package stored

import (
	"strings"

	"github.com/fairtail/fairtail/internal/results"
)

// This file trims stored messages so that they can be quoted inside other sentences. Nothing is decided by it:
// a message in other words is quoted whole.

// TailVerdict returns the kind of tail that the fit to a flow's backlog alone found, as words for people.
// No column holds them, so they are cut from the end of the note.
func TailVerdict(nu results.FitRow) string {
	parts := strings.Split(nu.Note, "the tail is ")
	return parts[len(parts)-1]
}

// NoteOnFit returns a row's note without the last remark, if that is only about the row's own interval.
func NoteOnFit(row results.FitRow) string {
	return strings.TrimSuffix(row.Note, "; the interval is rough")
}

// Sentence gives a warning a full stop. It gives it a capital only where the first word is sure not to be the name
// of a file, a flow or a key.
func Sentence(warning string) string {
	if strings.HasPrefix(warning, "the ") || strings.HasPrefix(warning, "with ") {
		warning = strings.ToUpper(warning[:1]) + warning[1:]
	}
	return warning + "."
}
