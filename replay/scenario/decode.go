package scenario

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/traces"
)

// decode stores n in the key at path. go-yaml's own decoder would name neither
// the key of a bad value nor the nearest known key.
func (s *Scenario) decode(n *node, into reflect.Value, path string, r rules) error {
	if n.kind == emptyNode {
		return s.refuse(path, "the value is missing; give one, or remove the key")
	}
	switch into = filled(into); into.Kind() {
	case reflect.Struct:
		return s.decodeKeys(n, path, func(c child, path string) error {
			k, err := findKey(into, c.name)
			if err != nil {
				return err
			}
			return s.decode(c.node, k.value, path, k.rules)
		})
	case reflect.Map:
		return s.decodeKeys(n, path, func(c child, path string) error { return s.decodeEntry(c.node, into, c.name, path, r) })
	case reflect.Slice:
		return s.decodeList(n, into, path, r)
	default:
		if n.kind != scalarNode {
			return s.refuse(path, "a single value belongs here, not a list or keys")
		}
		err := decodeScalar(n.text, into)
		if err == nil {
			err = checkScalar(into, r)
		}
		if err != nil {
			return s.Fault(path, err)
		}
		return nil
	}
}

func (s *Scenario) decodeKeys(n *node, path string, store func(c child, path string) error) error {
	if n.kind != mapNode {
		return s.refuse(path, "keys with values belong here, like {key: value}; mind the space after the colon")
	}
	for _, c := range n.children {
		path := join(path, c.name)
		s.noteLine(path, c.line)
		if err := store(c, path); err != nil {
			return s.Fault(path, err)
		}
	}
	return nil
}

func (s *Scenario) decodeEntry(n *node, into reflect.Value, name, path string, r rules) error {
	if into.IsNil() {
		into.Set(reflect.MakeMap(into.Type()))
	}
	value := reflect.New(into.Type().Elem()).Elem()
	if err := s.decode(n, value, path, r); err != nil {
		return err
	}
	into.SetMapIndex(reflect.ValueOf(norm.NFC.String(name)), value)
	return nil
}

func (s *Scenario) decodeList(n *node, into reflect.Value, path string, r rules) error {
	items := n.children
	switch {
	case n.kind == mapNode && r.has("named"):
		keys := keysOf(reflect.New(into.Type().Elem()).Elem())
		items = nil
		for _, c := range n.children {
			pair := []child{{keys[0].name, c.line, &node{kind: scalarNode, text: c.name}}, {keys[1].name, c.line, c.node}}
			items = append(items, child{line: c.line, node: &node{kind: mapNode, children: pair}})
		}
	case n.kind == scalarNode && !r.has("commas") && into.Type().Elem().Kind() != reflect.Struct:
		items = []child{{line: n.line, node: n}}
	case n.kind == scalarNode && r.has("commas"):
		for text := range strings.SplitSeq(n.text, ",") {
			items = append(items, child{line: n.line, node: &node{kind: scalarNode, text: strings.TrimSpace(text)}})
		}
	case n.kind != listNode:
		return s.refuse(path, "a list belongs here; start each item with a dash")
	}
	into.Set(reflect.MakeSlice(into.Type(), len(items), len(items)))
	for i, c := range items {
		s.noteLine(item(path, i), c.line)
		if err := s.decode(c.node, into.Index(i), item(path, i), r); err != nil {
			return err
		}
	}
	return nil
}

func decodeScalar(text string, into reflect.Value) (err error) {
	switch target := into.Addr().Interface().(type) {
	case *traces.Rate:
		if *target = 0; text != "0" { // nothing needs no unit
			*target, err = units.ParseRate(text)
		}
	case *traces.Size:
		// A packet's size is in bytes wherever it is written, so a bare number is clear.
		if bytes, wholeErr := strconv.ParseInt(text, 10, 64); wholeErr == nil {
			*target = traces.Size(bytes)
		} else {
			*target, err = units.ParseSize(text)
		}
	case *time.Duration:
		if *target = 0; text != "0" {
			*target, err = units.ParseDuration(text)
		}
	case *Track:
		count, wholeErr := parseWhole(text)
		if *target = Track(count); strings.EqualFold(text, "all") {
			*target = TrackAll
		} else if wholeErr != nil || count < 0 {
			err = fmt.Errorf("%q is no number of flows; write a whole number, or all", text)
		}
	case *Loop:
		*target, err = parseLoop(text)
	case *bool:
		*target, err = parseSwitch(text)
	case *float64:
		if *target, err = strconv.ParseFloat(text, 64); err != nil {
			err = fmt.Errorf("%q is not a number; write it like 2 or 0.75", text)
		}
	case *int, *int64:
		var whole int64
		whole, err = parseWhole(text)
		into.SetInt(whole)
	default:
		into.SetString(text)
	}
	return err
}

func parseWhole(text string) (int64, error) {
	if whole, err := strconv.ParseInt(text, 10, 64); err == nil {
		return whole, nil
	}
	if number, err := strconv.ParseFloat(text, 64); err == nil && number == math.Trunc(number) && math.Abs(number) < 1<<53 {
		return int64(number), nil
	}
	return 0, fmt.Errorf("%q is not a whole number; write it like 10", text)
}

func parseSwitch(text string) (bool, error) {
	switch strings.ToLower(text) {
	case "true", "yes", "on":
		return true, nil
	case "false", "no", "off":
		return false, nil
	}
	return false, errors.New("write true or false")
}
