package sweep

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Axis is a key of the scenario, and the values that it takes.
type Axis struct {
	Key    string   `json:"key"`
	Values []string `json:"values"`
}

// ParseAxis reads KEY=A,B,C. A comma inside brackets or braces is part of its value.
func ParseAxis(text string) (Axis, error) {
	key, list, hasValues := strings.Cut(text, "=")
	key = strings.TrimSpace(key)
	if key == "link.scheduler" {
		list = strings.ToLower(list) // The folders get the names that the tables have.
	}
	values, balanced := splitValues(list)
	for i, value := range values {
		// Each value names a folder, and some file systems ignore the case of letters.
		sameFolder := func(earlier string) bool { return strings.EqualFold(earlier, value) }
		if slices.ContainsFunc(values[:i], sameFolder) {
			return Axis{}, fmt.Errorf("%s is listed twice; remove one", value)
		}
	}
	switch {
	case !hasValues || !balanced || key == "" || slices.Contains(values, ""):
		return Axis{}, errors.New("write KEY=VALUE,VALUE, such as link.load=0.5,0.9")
	case key == "seed":
		return Axis{}, errors.New("the seeds are varied anyway; use --seeds, and --seed for the first")
	case key == "packets" || key == "flows":
		return Axis{}, errors.New("this key cannot be varied; vary a key inside a flow, such as flows.video.weight")
	}
	return Axis{Key: key, Values: values}, nil
}

// splitValues splits a list at the commas outside brackets and braces, and reports whether those are balanced.
func splitValues(list string) (values []string, balanced bool) {
	var depth, start int
	for i, c := range list + "," {
		switch {
		case c == '[' || c == '{':
			depth++
		case c == ']' || c == '}':
			depth--
		case c == ',' && depth == 0:
			values = append(values, strings.TrimSpace(list[start:i]))
			start = i + 1
		}
	}
	return values, depth == 0
}

// overlaps reports whether two axes set the same thing. A link's rate and its load are two ways to set one.
func (a Axis) overlaps(other Axis) bool {
	return a.Key == other.Key || (a.setsRate() && other.setsRate())
}

func (a Axis) setsRate() bool { return a.Key == "link.rate" || a.Key == "link.load" }
