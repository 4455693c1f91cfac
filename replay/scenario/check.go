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
	// maxPacket is the largest size of a packet, in bytes.
	maxPacket = 1 << 30

	// These are the fewest and the most rounds of a bootstrap.
	minRounds = 20
	maxRounds = 1_000_000
)

// checker is a part of a scenario with rules beyond those in its tags.
type checker interface {
	// check returns what is wrong, and the key at fault, or "" for the part itself.
	// It is called after the part's keys have passed their own checks.
	check() (key string, err error)
}

// checkValue checks the value at a path, and everything inside it. It stops at the first fault.
func (s *Scenario) checkValue(v reflect.Value, path string, rules ruleSet) error {
	v = reflect.Indirect(v)
	switch v.Kind() {
	case reflect.Struct:
		return s.checkStruct(v, path)
	case reflect.Slice:
		for i := range v.Len() {
			if err := s.checkValue(v.Index(i), itemPath(path, i), rules); err != nil {
				return err
			}
		}
	case reflect.Map:
		for name, value := range v.Seq2() {
			if err := s.checkValue(value, keyPath(path, name.String()), rules); err != nil {
				return err
			}
		}
	default:
		if err := checkScalar(v, rules); err != nil {
			return s.Fault(path, err)
		}
	}
	return nil
}

func (s *Scenario) checkStruct(v reflect.Value, path string) error {
	keys := keysOf(v)
	for _, k := range keys {
		if k.given() {
			if err := s.checkValue(k.value, keyPath(path, k.name), k.rules); err != nil {
				return err
			}
		} else if k.rules.has(ruleRequired) {
			return s.Fault(path, fmt.Errorf("the key %s is missing; add it", k.name))
		}
	}
	if err := checkChoice(keys); err != nil {
		return s.Fault(path, err)
	}
	part, ok := v.Addr().Interface().(checker)
	if !ok {
		return nil
	}
	name, err := part.check()
	if err == nil {
		return nil
	}
	if name != "" {
		path = keyPath(path, name)
	}
	return s.Fault(path, err)
}

// checkChoice makes sure that exactly one key with ruleChoice is given, if the struct has such keys.
func checkChoice(keys []key) error {
	var choices, chosen []string
	for _, k := range keys {
		if !k.rules.has(ruleChoice) {
			continue
		}
		choices = append(choices, k.name)
		if k.given() {
			chosen = append(chosen, k.name)
		}
	}
	switch {
	case len(chosen) > 1:
		return fmt.Errorf("%s cannot stand together; keep one", strings.Join(chosen, " and "))
	case len(chosen) == 0 && len(choices) > 0:
		return fmt.Errorf("add one of these keys: %s", strings.Join(choices, ", "))
	}
	return nil
}

// checkScalar checks a single value against its key's rules.
func checkScalar(v reflect.Value, rules ruleSet) error {
	switch {
	case v.CanFloat():
		return checkNumber(v, v.Float(), rules)
	case v.CanInt():
		return checkNumber(v, float64(v.Int()), rules)
	case v.Kind() == reflect.String:
		return checkText(v, rules)
	}
	return nil
}

// checkNumber takes the number twice. Messages show v, which has a unit.
func checkNumber(v reflect.Value, number float64, rules ruleSet) error {
	switch {
	case math.IsNaN(number) || math.IsInf(number, 0):
		return fmt.Errorf("%v is not a finite number; write it like 2 or 0.75", number)
	case rules.has(rulePositive) && number < 0:
		return fmt.Errorf("%v is negative; give a value above 0", encode(v))
	case rules.has(rulePositive) && number == 0:
		return errors.New("0 is not allowed; give a value above 0")
	case rules.has(ruleNatural) && number < 0:
		return fmt.Errorf("%v is negative; give 0 or more", encode(v))
	case rules.has(rulePacket) && number > maxPacket:
		return fmt.Errorf("%v is above the limit of %d bytes for a packet; check its unit", encode(v), maxPacket)
	case rules.has(ruleFraction) && number > 1:
		return fmt.Errorf("%v is above 1; give a value between 0 and 1", number)
	case rules.has(ruleRounds) && (number < minRounds || number > maxRounds):
		return fmt.Errorf("%v rounds are too few or too many; give %d to %d", number, minRounds, maxRounds)
	}
	return nil
}

// checkText checks text that has a grammar, and text whose type allows only a few words.
func checkText(v reflect.Value, rules ruleSet) error {
	text := v.String()
	switch {
	case rules.has(ruleColumns):
		return ingest.CheckColumns(text)
	case rules.has(ruleFilter):
		return ingest.Class{Name: ingest.OtherClass, Filter: text}.Check() // Any valid name would do.
	case rules.has(ruleTarget):
		_, err := ParseTarget(text)
		return err
	case rules.has(ruleRange):
		_, _, err := parseRange(text)
		return err
	}
	switch value := v.Interface().(type) {
	case ingest.Key:
		return oneOf(value, ingest.Keys())
	case ingest.Rows:
		kinds := []ingest.Rows{ingest.RowsPackets, ingest.RowsFrames, ingest.RowsIntervals, ingest.RowsCounter}
		return oneOf(value, kinds)
	case ingest.Unit:
		return oneOf(value, []ingest.Unit{ingest.Bits, ingest.Bytes})
	case ingest.Count:
		return oneOf(value, []ingest.Count{ingest.CountFrame, ingest.CountIP, ingest.CountEthernet})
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
