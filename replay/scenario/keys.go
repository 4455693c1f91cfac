package scenario

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/fairtail/fairtail/internal/suggest"
)

// key is a struct field as scenario files know it. Its tag holds its name, then any of these rules:
//
//	required  it must be given
//	positive  a number must be above 0
//	natural   a number must be 0 or more
//	fraction  a number must be at most 1
//	rounds    a number must be fit for a bootstrap
//	commas    a list may be written as one value with commas
//	named     a list may be written as a map from each item's first key to its second
//	columns, filter, range, target  text must be of that kind
//	packet    a size must fit a packet
//	choice    exactly one of the struct's choices must be given
//	always    it is written out even when it is zero
type key struct {
	name  string
	rules rules
	value reflect.Value
}

type rules []string

func (r rules) has(rule string) bool { return slices.Contains(r, rule) }

// tags holds each struct's keys without their values, by field. One without a name is embedded, or no key.
var tags sync.Map

func tagsOf(structure reflect.Type) []key {
	if known, ok := tags.Load(structure); ok {
		return known.([]key)
	}
	keys := make([]key, structure.NumField())
	for i := range keys {
		if tag, ok := structure.Field(i).Tag.Lookup("key"); ok {
			parts := strings.Split(tag, ",")
			keys[i] = key{name: parts[0], rules: parts[1:]}
		}
	}
	tags.Store(structure, keys)
	return keys
}

func keysOf(structure reflect.Value) []key {
	keys := make([]key, 0, structure.NumField())
	for i, k := range tagsOf(structure.Type()) {
		if k.value = structure.Field(i); k.name != "" {
			keys = append(keys, k)
		} else if structure.Type().Field(i).Anonymous {
			keys = append(keys, keysOf(k.value)...)
		}
	}
	return keys
}

func findKey(structure reflect.Value, name string) (key, error) {
	var names []string
	for _, k := range keysOf(structure) {
		if k.name == name {
			return k, nil
		}
		names = append(names, k.name)
	}
	return key{}, fmt.Errorf("the key is unknown; the nearest known key is %q (known here: %s)",
		suggest.Nearest(name, names), strings.Join(names, ", "))
}

// filled follows v if it is a pointer, to a new value if it is nil.
func filled(v reflect.Value) reflect.Value {
	if v.Kind() != reflect.Pointer {
		return v
	}
	if v.IsNil() {
		v.Set(reflect.New(v.Type().Elem()))
	}
	return v.Elem()
}

func join(path, name string) string {
	if path == "" {
		return name
	}
	return path + "." + name
}

func item(path string, index int) string { return fmt.Sprintf("%s[%d]", path, index) }
