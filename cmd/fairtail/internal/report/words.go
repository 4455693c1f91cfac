package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/traces"
)

// flowName returns a flow's name, or "all flows" for the link.
func flowName(name string) string {
	if name == stored.LinkName {
		return "all flows"
	}
	return name
}

// systemName writes a system's name in capitals if it is an abbreviation.
func systemName(system string) string {
	switch system {
	case stored.Alone, stored.Guaranteed, stored.Slotted, "priority", "virtualclock":
		return system
	}
	return strings.ToUpper(system)
}

// list joins words as a sentence does: "a, b and c".
func list(words []string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	last := len(words) - 1
	return strings.Join(words[:last], ", ") + " and " + words[last]
}

func nonEmpty(texts ...string) []string {
	return slices.DeleteFunc(texts, func(text string) bool { return text == "" })
}

// first returns at most n items from the start of a list. Appending to them leaves the list as it is.
func first[T any](items []T, n int) []T { return slices.Clip(items[:min(len(items), n)]) }

// shorten cuts the middle out of a text that has more than the given number of characters.
func shorten(text string, most int) string {
	runes := []rune(text)
	if len(runes) <= most {
		return text
	}
	return string(runes[:most/2]) + "…" + string(runes[len(runes)-most/2+1:])
}

func rate(bytesPerSecond float64) string { return units.Rate(traces.Rate(bytesPerSecond)) }

// number writes a value to three digits, and any exponent as briefly as it can: 1e-6 and not 1.00e-06.
func number(value float64) string {
	text := units.Number(value)
	if size := math.Abs(value); size > 0 && size < 0.001 {
		text = strconv.FormatFloat(value, 'e', 2, 64)
	}
	digits, exponent, scientific := strings.Cut(text, "e")
	if !scientific {
		return text
	}
	if strings.Contains(digits, ".") {
		digits = strings.TrimSuffix(strings.TrimRight(digits, "0"), ".")
	}
	power, _ := strconv.Atoi(exponent)
	return fmt.Sprintf("%se%d", digits, power)
}

// withInterval writes a fitted parameter as "0.3 [0.2, 0.4]", and says if the interval is rough.
func withInterval(row results.FitRow) string {
	switch {
	case row.Value == nil:
		return "none"
	case row.Low == nil || row.High == nil:
		return number(*row.Value)
	case row.Has(results.FitRough):
		return fmt.Sprintf("%s [%s, %s] (rough)", number(*row.Value), number(*row.Low), number(*row.High))
	}
	return fmt.Sprintf("%s [%s, %s]", number(*row.Value), number(*row.Low), number(*row.High))
}

// formatOf returns how to write the value of the named result of theory for a finite buffer.
func formatOf(result string) func(float64) string {
	if result == "loss_rate" {
		return func(value float64) string { return number(value) + " B/s" }
	}
	return number
}

// lostPart returns the part of a flow's bytes that was lost, or "" if none were.
func lostPart(row *results.FlowRow) string {
	if row == nil || row.LostBytes == 0 {
		return ""
	}
	return units.Percent(row.LostBytes / float64(row.Bytes))
}

// fewCandidates is up to how many flows it is worth naming the one to which a flow may be exposed.
// Among more, that flow would be a guess.
const fewCandidates = 12

// isolationStatus says whether other flows can make a flow's tail heavier, and which.
func isolationStatus(r *stored.Result, row *results.IsolationRow) string {
	switch {
	case row == nil:
		return ""
	case row.ExposedTo == nil:
		return row.Status
	case row.Status == stored.Exposed:
		return "exposed to " + *row.ExposedTo
	case r.Flows > fewCandidates:
		return row.Status
	}
	return "exposure to " + *row.ExposedTo + " uncertain"
}
