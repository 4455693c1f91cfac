package scenario

import (
	"encoding/json"
	"fmt"
	"reflect"
	"regexp"
	"strings"
)

// longestInline is the most bytes of an object that is written in braces, on the line of its key.
const longestInline = 60

const longestListLine = 80

// YAML writes the scenario as people would, so that [Parse] reads it back unchanged.
func (s *Scenario) YAML() []byte {
	var text strings.Builder
	writeBlock(&text, encode(reflect.ValueOf(s)).(object), "", "")
	return []byte(text.String())
}

// writeBlock writes an object with one key a line. The first line has its own indent, which may hold a list's dash.
func writeBlock(text *strings.Builder, o object, firstIndent, indent string) {
	lineStart := firstIndent
	for _, k := range o {
		fmt.Fprintf(text, "%s%s:", lineStart, inline(k.name))
		writeValue(text, encode(k.value), indent)
		lineStart = indent
	}
}

// writeValue writes what follows a key's colon: on the same line, or as a block below it.
func writeValue(text *strings.Builder, value any, indent string) {
	line := inline(value)
	inner, isObject := value.(object)
	items, isList := value.([]any)
	switch {
	case isObject && len(line) > longestInline:
		text.WriteString("\n")
		writeBlock(text, inner, indent+"  ", indent+"  ")
	case isListOfObjects(value):
		text.WriteString("\n")
		for _, item := range items {
			writeBlock(text, item.(object), indent+"  - ", indent+"    ")
		}
	case isList:
		writeList(text, items, indent+"  ")
	default:
		fmt.Fprintf(text, " %s\n", line)
	}
}

// writeList writes a list in brackets, and goes on in a further line after about longestListLine bytes.
func writeList(text *strings.Builder, items []any, indent string) {
	text.WriteString(" [")
	var length int
	for i, item := range items {
		switch {
		case length > longestListLine:
			text.WriteString(",\n" + indent)
			length = 0
		case i > 0:
			text.WriteString(", ")
		}
		word := inline(item)
		text.WriteString(word)
		length += len(word) + len(", ")
	}
	text.WriteString("]\n")
}

func isListOfObjects(value any) bool {
	items, _ := value.([]any)
	if len(items) == 0 {
		return false
	}
	_, isObject := items[0].(object)
	return isObject
}

// bareText matches text that needs no quotation marks, unless it is the word null.
var bareText = regexp.MustCompile(`^[\w/][\w./-]*$`)

// inline writes a value on one line.
func inline(value any) string {
	var parts []string
	switch value := value.(type) {
	case object:
		for _, k := range value {
			parts = append(parts, inline(k.name)+": "+inline(encode(k.value)))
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
	encoder.SetEscapeHTML(false) // A flow's name may hold ">".
	_ = encoder.Encode(value)    // A checked scenario has no value that JSON lacks.
	return strings.TrimSpace(text.String())
}
