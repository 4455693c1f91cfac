package scenario

import (
	"encoding/json"
	"fmt"
	"reflect"
	"regexp"
	"strings"
)

// YAML writes the scenario as people would, so that [Parse] reads it back unchanged.
func (s *Scenario) YAML() []byte {
	var text strings.Builder
	writeBlock(&text, plain(reflect.ValueOf(s)).(object), "", "")
	return []byte(text.String())
}

// writeBlock writes a key a line, and what is short beside its key.
func writeBlock(text *strings.Builder, o object, first, indent string) {
	for _, k := range o {
		value := plain(k.value)
		line := inline(value)
		fmt.Fprintf(text, "%s%s:", first, inline(k.name))
		first = indent
		items, isList := value.([]any)
		switch inner, isObject := value.(object); {
		case isObject && len(line) > 60:
			text.WriteString("\n")
			writeBlock(text, inner, indent+"  ", indent+"  ")
		case isList && len(items) > 0 && reflect.TypeOf(items[0]) == reflect.TypeFor[object]():
			text.WriteString("\n")
			for _, item := range items {
				writeBlock(text, item.(object), indent+"  - ", indent+"    ")
			}
		default:
			fmt.Fprintf(text, " %s\n", line)
		}
	}
}

// bareText needs no quotes. The words that YAML takes for nothing do.
var bareText = regexp.MustCompile(`^[\w/][\w./-]*$`)

func inline(value any) string {
	var parts []string
	switch value := value.(type) {
	case object:
		for _, k := range value {
			parts = append(parts, inline(k.name)+": "+inline(plain(k.value)))
		}
		return "{" + strings.Join(parts, ", ") + "}"
	case []any:
		for _, item := range value {
			parts = append(parts, inline(item))
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case string:
		if bareText.MatchString(value) && !strings.EqualFold(value, "null") {
			return value
		}
	}
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value) // a checked scenario has no value that JSON lacks
	return strings.TrimSpace(text.String())
}
