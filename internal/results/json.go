package results

import (
	"encoding/json"
	"math"
	"reflect"
	"strconv"
	"strings"
)

// Records are rows that appear in JSON as objects, with the names and the order of their table's columns.
type Records[T Row] []T

// MarshalJSON implements [json.Marshaler]. It writes null for a number that is not finite, which JSON cannot hold.
func (r Records[T]) MarshalJSON() ([]byte, error) {
	objects := make([]string, len(r))
	for i, row := range r {
		var members []string
		for field, value := range reflect.ValueOf(row).Fields() {
			text, err := json.Marshal(jsonValue(value))
			if err != nil {
				return nil, err
			}
			column, _, _ := strings.Cut(field.Tag.Get("parquet"), ",")
			members = append(members, strconv.Quote(column)+":"+string(text))
		}
		objects[i] = "{" + strings.Join(members, ",") + "}"
	}
	return []byte("[" + strings.Join(objects, ",") + "]"), nil
}

// jsonValue returns what a field of a row holds, or nil if that is a null or a number that is not finite.
func jsonValue(field reflect.Value) any {
	value := reflect.Indirect(field)
	if !value.IsValid() {
		return nil
	}
	if value.CanFloat() && (math.IsNaN(value.Float()) || math.IsInf(value.Float(), 0)) {
		return nil
	}
	return value.Interface()
}
