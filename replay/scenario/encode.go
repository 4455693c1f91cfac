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
	portable := *s
	portable.MaxMemory = 0 // a stored run must repeat on any machine
	return json.Marshal(encode(reflect.ValueOf(&portable)))
}

// object is a JSON object that keeps its keys in order. Their values are not encoded yet.
type object []key

func (o object) MarshalJSON() ([]byte, error) {
	members := make([][]byte, len(o))
	for i, k := range o {
		name, err := json.Marshal(k.name)
		if err != nil {
			return nil, err
		}
		value, err := json.Marshal(encode(k.value))
		if err != nil {
			return nil, err
		}
		members[i] = slices.Concat(name, []byte(":"), value)
	}
	return slices.Concat([]byte("{"), bytes.Join(members, []byte(",")), []byte("}")), nil
}

// encode returns a value as a scenario file has it: an object, a []any, or a single value.
func encode(v reflect.Value) any {
	v = reflect.Indirect(v)
	switch v.Kind() {
	case reflect.Struct:
		leftOut := func(k key) bool { return k.value.IsZero() && !k.rules.has(ruleAlways) }
		return object(slices.DeleteFunc(keysOf(v), leftOut))
	case reflect.Slice:
		items := make([]any, v.Len())
		for i := range items {
			items[i] = encode(v.Index(i))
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
		return encodeScalar(v.Interface())
	}
}

// encodeScalar is the inverse of parseScalar.
func encodeScalar(value any) any {
	switch value := value.(type) {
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
	return value
}
