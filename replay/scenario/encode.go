package scenario

import (
	"bytes"
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/traces"
)

// MarshalJSON writes the scenario with its files' keys and units. JSON is YAML, so [Parse] reads it back unchanged.
func (s *Scenario) MarshalJSON() ([]byte, error) {
	return json.Marshal(plain(reflect.ValueOf(s)))
}

// object is a JSON object that keeps its keys in order.
type object []key

func (o object) MarshalJSON() ([]byte, error) {
	members := make([][]byte, len(o))
	for i, k := range o {
		value, err := json.Marshal(plain(k.value))
		if err != nil {
			return nil, err
		}
		name, _ := json.Marshal(k.name)
		members[i] = slices.Concat(name, []byte(":"), value)
	}
	return append(append([]byte("{"), bytes.Join(members, []byte(","))...), '}'), nil
}

// plain returns v in a form that encoding/json writes as a scenario file has it.
func plain(v reflect.Value) any {
	switch v = reflect.Indirect(v); v.Kind() {
	case reflect.Struct:
		var given object
		for _, k := range keysOf(v) {
			if !k.value.IsZero() || k.rules.has("always") {
				given = append(given, k)
			}
		}
		return given
	case reflect.Slice:
		items := make([]any, v.Len())
		for i := range items {
			items[i] = plain(v.Index(i))
		}
		return items
	case reflect.Map:
		var entries object
		for name, value := range v.Seq2() {
			entries = append(entries, key{name: name.String(), value: value})
		}
		slices.SortFunc(entries, func(a, b key) int { return strings.Compare(a.name, b.name) })
		return entries
	default:
	}
	switch value := v.Interface().(type) {
	case traces.Rate:
		return units.ExactRate(value)
	case traces.Size:
		return units.ExactSize(value)
	case time.Duration:
		return units.ExactDuration(value)
	case Track:
		if value == TrackAll {
			return "all"
		}
	case Loop:
		if value == Forever {
			return "forever"
		}
	}
	return v.Interface()
}
