package scenario

import (
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/suggest"
)

// Set overrides one key, such as "link.rate" or "flows.video.weight", with a
// value as a scenario file would have it. A flow is addressed by its name.
// Setting one of several alternatives, such as rate and load, clears the others.
func (s *Scenario) Set(path, value string) error {
	n, err := parseValue(value)
	if err != nil {
		return &Error{Key: path, Err: err}
	}
	rest, inFlow := strings.CutPrefix(path, "flows.")
	if !inFlow {
		err = s.set(reflect.ValueOf(s), "", path, n)
	} else {
		err = s.setInFlow(rest, n)
	}
	s.Link.keepRate(path)
	if placed := (*Error)(nil); errors.As(err, &placed) {
		err = placed.Err
	}
	if err != nil {
		return &Error{Key: path, Err: err}
	}
	return nil
}

// SetTraces overrides one key, such as "fps", in every trace.
func (s *Scenario) SetTraces(name, value string) error {
	n, err := parseValue(value)
	for i, flow := range s.Flows {
		if flow.Trace != nil && err == nil {
			err = s.set(reflect.ValueOf(flow.Trace), join(item("flows", i), "trace"), name, n)
		}
	}
	return err
}

func parseValue(value string) (*node, error) {
	if !strings.HasPrefix(value, "{") && !strings.HasPrefix(value, "[") {
		return &node{kind: scalarNode, text: value}, nil
	}
	n, err := parseYAML(value)
	if err != nil {
		return nil, errors.Unwrap(err)
	}
	n.forgetLines()
	return n, nil
}

func (n *node) forgetLines() {
	n.line = 0
	for i := range n.children {
		n.children[i].line = 0
		n.children[i].forgetLines()
	}
}

// Label returns the name by which a flow of the scenario is addressed.
func (f *Flow) Label() string {
	if f.Name == "" && f.Trace != nil {
		return ingest.NameAfter(f.Trace.Path)
	}
	return f.Name
}

func (s *Scenario) setInFlow(path string, n *node) error {
	// Names may hold dots, so the longest that fits is meant.
	found, labels := -1, make([]string, len(s.Flows))
	for i := range s.Flows {
		labels[i] = s.Flows[i].Label()
		if strings.HasPrefix(path, labels[i]+".") && (found < 0 || len(labels[i]) > len(labels[found])) {
			found = i
		}
	}
	if name, isWeight := strings.CutSuffix(path, ".weight"); isWeight {
		if found < 0 || s.Flows[found].Name != name {
			return s.set(reflect.ValueOf(s), "", "weights."+name, n)
		}
		delete(s.Weights, name)
	}
	if found < 0 {
		name, _, _ := strings.Cut(path, ".")
		return fmt.Errorf("there is no flow %q with keys to set; the nearest is %q", name, suggest.Nearest(name, labels))
	}
	return s.set(reflect.ValueOf(&s.Flows[found]), item("flows", found), path[len(labels[found])+1:], n)
}

// set stores n at the path rest below the struct at done.
func (s *Scenario) set(structure reflect.Value, done, rest string, n *node) error {
	if structure = filled(structure); structure.Kind() != reflect.Struct {
		return fmt.Errorf("%s has no keys inside it; give it a value directly", done)
	}
	name, rest, deeper := strings.Cut(rest, ".")
	k, err := findKey(structure, name)
	if err != nil {
		return err
	}
	for _, other := range keysOf(structure) {
		if k.rules.has("choice") && other.rules.has("choice") && other.name != name {
			other.value.SetZero()
		}
	}
	switch done = join(done, name); {
	case !deeper:
		s.noteLine(done, 0)
		k.value.SetZero()
		return s.decode(n, k.value, done, k.rules)
	case k.value.Kind() == reflect.Map:
		s.noteLine(join(done, rest), 0)
		return s.decodeEntry(n, k.value, rest, join(done, rest), k.rules)
	}
	return s.set(k.value, done, rest, n)
}
