package scenario

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/ingest"
)

const (
	// maxSources is the most model sources in a scenario, counting copies.
	maxSources = 1 << 22
	// maxTraceCopies is lower, for each copy reads the trace through a buffer of its own.
	maxTraceCopies = 1 << 15
	maxPacket      = 1 << 30
)

func checkScalar(v reflect.Value, r rules) error {
	number := 1.0
	if v.CanFloat() {
		number = v.Float()
	} else if v.CanInt() {
		number = float64(v.Int())
	}
	switch {
	case math.IsNaN(number) || math.IsInf(number, 0):
		return fmt.Errorf("%v is not a finite number; write it like 2 or 0.75", number)
	case r.has("positive") && number < 0:
		return fmt.Errorf("%v is negative; give a value above 0", plain(v))
	case r.has("positive") && number == 0:
		return errors.New("0 is not allowed; give a value above 0")
	case r.has("natural") && number < 0:
		return fmt.Errorf("%v is negative; give 0 or more", plain(v))
	case r.has("packet") && number > maxPacket:
		return fmt.Errorf("%v is above the limit of %d bytes for a packet; check its unit", plain(v), maxPacket)
	case r.has("fraction") && number > 1:
		return fmt.Errorf("%v is above 1; give a value between 0 and 1", number)
	case r.has("rounds") && (number < 20 || number > 1e6):
		return fmt.Errorf("%v rounds are too few or too many; give 20 to 1000000", number)
	case r.has("columns"):
		return ingest.CheckColumns(v.String())
	case r.has("filter"):
		return ingest.Class{Name: ingest.OtherClass, Filter: v.String()}.Check()
	case r.has("target"):
		_, err := ParseTarget(v.String())
		return err
	case r.has("range"):
		_, _, err := parseRange(v.String())
		return err
	}
	switch value := v.Interface().(type) {
	case ingest.Key:
		return oneOf(value, ingest.Keys())
	case ingest.Unit:
		return oneOf(value, []ingest.Unit{ingest.Bits, ingest.Bytes})
	case fluid.Drop:
		return oneOf(value, []fluid.Drop{fluid.DropLongest, fluid.DropTail})
	}
	return nil
}

func oneOf[T ~string](value T, known []T) error {
	if slices.Contains(known, value) {
		return nil
	}
	names := make([]string, len(known))
	for i, name := range known {
		names[i] = string(name)
	}
	return fmt.Errorf("%q is unknown; use one of: %s", value, strings.Join(names, ", "))
}

// checker is a part of a scenario with rules beyond those in its tags.
type checker interface {
	// check returns the key at fault, or "" for the part itself, and what is wrong.
	check() (string, error)
}

// walk checks the value at path and all inside it.
func (s *Scenario) walk(v reflect.Value, path string, r rules) (err error) {
	switch v = reflect.Indirect(v); v.Kind() {
	case reflect.Struct:
		err = s.walkStruct(v, path)
	case reflect.Slice:
		for i := 0; i < v.Len() && err == nil; i++ {
			err = s.walk(v.Index(i), item(path, i), r)
		}
	case reflect.Map:
		for entry := v.MapRange(); entry.Next() && err == nil; {
			err = s.walk(entry.Value(), join(path, entry.Key().String()), r)
		}
	default:
		err = checkScalar(v, r)
	}
	if err != nil {
		return s.Fault(path, err)
	}
	return nil
}

func (s *Scenario) walkStruct(v reflect.Value, path string) error {
	var choices, chosen []string
	for _, k := range keysOf(v) {
		missing := k.value.IsZero() || k.value.Kind() == reflect.Slice && k.value.Len() == 0
		if k.rules.has("choice") {
			if choices = append(choices, k.name); !missing {
				chosen = append(chosen, k.name)
			}
		}
		if missing && k.rules.has("required") {
			return fmt.Errorf("the key %s is missing; add it", k.name)
		}
		if !missing {
			if err := s.walk(k.value, join(path, k.name), k.rules); err != nil {
				return err
			}
		}
	}
	if len(chosen) > 1 {
		return fmt.Errorf("%s cannot stand together; keep one", strings.Join(chosen, " and "))
	}
	if len(choices) > 0 && len(chosen) == 0 {
		return fmt.Errorf("add one of these keys: %s", strings.Join(choices, ", "))
	}
	if part, ok := v.Addr().Interface().(checker); ok {
		if name, err := part.check(); err != nil {
			return s.Fault(strings.TrimSuffix(join(path, name), "."), err)
		}
	}
	return nil
}

func (s *Scenario) check() (string, error) {
	if s.Track != nil && *s.Track < TrackAll {
		return "track", errors.New("the number of flows is negative; write a whole number, or all")
	}
	var sources float64
	names := make(map[string]bool)
	for i, flow := range s.Flows {
		if flow.Name != "" && names[flow.Name] {
			return join(item("flows", i), "name"), fmt.Errorf("another flow is named %q too; rename one", flow.Name)
		}
		names[flow.Name] = true
		each := 1
		if flow.OnOff != nil {
			each = max(flow.OnOff.Sources, 1)
		} else if flow.Markov != nil {
			each = max(flow.Markov.Sources, 1)
		}
		if sources += float64(each) * float64(max(flow.Copies, 1)); sources > maxSources {
			return item("flows", i), fmt.Errorf("with copies and sources, the scenario has more than the limit of %d sources; use fewer", maxSources)
		}
	}
	if s.Capacity.Overflow > 0 && s.Capacity.Loss > 0 {
		return "capacity", errors.New("overflow and loss are two targets; keep one")
	}
	return "", nil
}

func (f *Flow) check() (string, error) {
	switch {
	case f.Name == "" && f.Trace == nil:
		return "", errors.New("a model's flow needs a name; add one")
	case f.Name == ingest.WholeLink:
		return "name", fmt.Errorf("the name %q stands for the whole link in results; choose another", f.Name)
	case f.Contract != nil && (f.Weight == nil || *f.Contract > *f.Weight):
		return "contract", errors.New("the contract is the part of the weight that is fixed; give a weight that is at least as large")
	case f.Trace != nil && f.Copies > maxTraceCopies:
		return "copies", fmt.Errorf("%d is above the limit of %d copies of a trace; use fewer, or a model", f.Copies, maxTraceCopies)
	}
	return "", nil
}
