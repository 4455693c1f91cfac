package scenario

import (
	"bytes"
	"encoding/json"
	"reflect"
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
		members[i] = append([]byte(`"`+k.name+`":`), value...)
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
