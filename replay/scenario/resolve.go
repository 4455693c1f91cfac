package scenario

import (
	"cmp"
	"maps"
	"reflect"

	"golang.org/x/text/unicode/norm"

	"github.com/fairtail/fairtail/fluid"
)

// Resolved checks the scenario, and returns a copy with the defaults filled in
// that do not depend on the content of its files. Its error is an [*Error].
func (s *Scenario) Resolved() (*Scenario, error) {
	if err := s.walk(reflect.ValueOf(s), "", nil); err != nil {
		return nil, err
	}
	r := s.Clone()
	if !r.Link.HasRate() {
		r.Link.Load = DefaultLoad
	}
	if r.Link.Buffer > 0 {
		r.Link.Drop = cmp.Or(r.Link.Drop, fluid.DropLongest)
	}
	if len(r.Link.Schedulers) == 0 {
		r.Link.Schedulers = []string{"wfq"}
	}
	normalise(r.Classes)
	for i := range r.Flows {
		f := &r.Flows[i]
		f.Name, f.Weight = norm.NFC.String(f.Name), cmp.Or(f.Weight, new(1.0))
		switch {
		case f.Trace != nil:
			normalise(f.Trace.Classes)
		case f.Poisson != nil || f.Constant != nil:
			steady := cmp.Or(f.Poisson, f.Constant)
			steady.Packet = cmp.Or(steady.Packet, DefaultPacket)
		case f.Markov != nil:
			f.Markov.Packet, f.Markov.Sources = cmp.Or(f.Markov.Packet, DefaultPacket), max(f.Markov.Sources, 1)
		case f.Bursts != nil:
			f.Bursts.MTU = cmp.Or(f.Bursts.MTU, DefaultMTU)
		case f.FGN != nil:
			f.FGN.MTU = cmp.Or(f.FGN.MTU, DefaultMTU)
		case f.OnOff != nil:
			f.OnOff.Packet, f.OnOff.Sources = cmp.Or(f.OnOff.Packet, DefaultPacket), max(f.OnOff.Sources, 1)
		case f.Video != nil:
			v := f.Video
			v.FPS, v.Hurst, v.MTU = cmp.Or(v.FPS, DefaultFPS), cmp.Or(v.Hurst, DefaultHurst), cmp.Or(v.MTU, DefaultMTU)
		}
	}
	return r, nil
}

func normalise(classes []Class) {
	for i := range classes {
		classes[i].Name = norm.NFC.String(classes[i].Name)
	}
}

// Clone returns a copy that shares nothing with s.
func (s *Scenario) Clone() *Scenario {
	clone := *s
	clone.origin.lines = maps.Clone(s.origin.lines)
	unshare(reflect.ValueOf(&clone).Elem())
	return &clone
}

// unshare replaces what v points to with copies.
func unshare(v reflect.Value) {
	if v.IsZero() {
		return
	}
	switch v.Kind() {
	case reflect.Struct:
		for _, k := range keysOf(v) {
			unshare(k.value)
		}
	case reflect.Pointer:
		old := v.Elem()
		v.Set(reflect.New(old.Type()))
		v.Elem().Set(old)
		unshare(v.Elem())
	case reflect.Slice:
		v.Set(reflect.AppendSlice(reflect.MakeSlice(v.Type(), 0, v.Len()), v))
		for i := range v.Len() {
			unshare(v.Index(i))
		}
	case reflect.Map:
		entries := reflect.MakeMap(v.Type())
		for name, value := range v.Seq2() {
			entries.SetMapIndex(name, value)
		}
		v.Set(entries)
	default:
	}
}
