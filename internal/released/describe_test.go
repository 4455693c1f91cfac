package released

import (
	"fmt"
	"go/types"
	"iter"
	"reflect"
	"strings"
)

const module = "github.com/fairtail/fairtail/"

// describer writes a line for each fact about a package that a program can rely on.
//
// It calls a type by the name under which it was first released, wherever it is declared
// today. So a type that moves and leaves an alias behind gives the same lines as before.
type describer struct {
	firstNames map[*types.TypeName]string
	lines      []string
}

// describe takes the lines that were promised, for the names that they give to types.
func describe(packages []*types.Package, promised []string) []string {
	declared := make(map[string]types.Object)
	var names []string
	for _, p := range packages {
		for _, name := range p.Scope().Names() {
			if object := p.Scope().Lookup(name); object.Exported() {
				declared[qualified(object)] = object
				names = append(names, qualified(object))
			}
		}
	}
	d := describer{firstNames: make(map[*types.TypeName]string)}
	for _, line := range promised {
		words := strings.Fields(line)
		if words[0] == "type" && words[2] != "=" {
			d.noteName(declared[words[1]])
		}
	}
	for _, name := range names {
		d.object(name, declared[name])
	}
	return d.lines
}

func qualified(object types.Object) string {
	if object.Pkg() == nil {
		return object.Name()
	}
	return strings.TrimPrefix(object.Pkg().Path(), module) + "." + object.Name()
}

func (d *describer) noteName(object types.Object) {
	if object == nil {
		return
	}
	named, ok := types.Unalias(object.Type()).(*types.Named)
	if ok {
		d.firstNames[named.Obj()] = qualified(object)
	}
}

func (d *describer) name(named *types.Named) string {
	if name, known := d.firstNames[named.Obj()]; known {
		return name
	}
	return qualified(named.Obj())
}

func (d *describer) add(format string, args ...any) {
	d.lines = append(d.lines, fmt.Sprintf(format, args...))
}

func (d *describer) object(name string, object types.Object) {
	switch object := object.(type) {
	case *types.Const:
		d.add("const %s %s = %s", name, d.spell(object.Type()), object.Val())
	case *types.Var:
		d.add("var %s %s", name, d.spell(object.Type()))
	case *types.Func:
		d.add("func %s%s", name, d.signature(object.Signature()))
	case *types.TypeName:
		named, ok := types.Unalias(object.Type()).(*types.Named)
		if ok && d.name(named) == name {
			d.definition(name, named.Origin())
		} else {
			d.add("type %s = %s", name, d.spell(object.Type()))
		}
	}
}

func (d *describer) definition(name string, named *types.Named) {
	if _, isStruct := named.Underlying().(*types.Struct); isStruct {
		d.add("type %s struct%s", name, d.typeParameters(named.TypeParams()))
		d.fields(name, named)
	} else {
		d.add("type %s %s%s", name, d.spell(named.Underlying()), d.typeParameters(named.TypeParams()))
	}
	if types.Comparable(named) {
		d.add("comparable %s", name)
	}
	if types.IsInterface(named) {
		return
	}
	for _, receiver := range []struct {
		prefix string
		of     types.Type
	}{{"", named}, {"*", types.NewPointer(named)}} {
		for method := range types.NewMethodSet(receiver.of).Methods() {
			if method.Obj().Exported() {
				signature := d.signature(method.Type().(*types.Signature))
				d.add("method (%s%s).%s%s", receiver.prefix, name, method.Obj().Name(), signature)
			}
		}
	}
}

// fields lists a struct's own fields, and those that are promoted to it and not hidden.
func (d *describer) fields(name string, outer *types.Named) {
	var walk func(inner types.Type, kind string)
	walk = func(inner types.Type, kind string) {
		if pointer, ok := types.Unalias(inner).(*types.Pointer); ok {
			inner = pointer.Elem()
		}
		structure, ok := inner.Underlying().(*types.Struct)
		if !ok {
			return
		}
		for i := range structure.NumFields() {
			field := structure.Field(i)
			found, _, _ := types.LookupFieldOrMethod(outer, true, nil, field.Name())
			if found == field {
				d.add("%s %s.%s %s%s", kind, name, field.Name(), d.spell(field.Type()), jsonTag(structure.Tag(i)))
			}
			if field.Embedded() {
				walk(field.Type(), "promoted")
			}
		}
	}
	walk(outer, "field")
}

func jsonTag(tag string) string {
	if name, ok := reflect.StructTag(tag).Lookup("json"); ok {
		return " json:" + name
	}
	return ""
}

// spell writes a type without aliases and without the names of parameters.
func (d *describer) spell(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		if t.TypeArgs().Len() == 0 {
			return d.name(t)
		}
		return d.name(t) + "[" + joined(t.TypeArgs().Types(), d.spell) + "]"
	case *types.Basic:
		return types.Typ[t.Kind()].Name()
	case *types.TypeParam:
		return fmt.Sprintf("T%d", t.Index())
	case *types.Pointer:
		return "*" + d.spell(t.Elem())
	case *types.Slice:
		return "[]" + d.spell(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), d.spell(t.Elem()))
	case *types.Map:
		return "map[" + d.spell(t.Key()) + "]" + d.spell(t.Elem())
	case *types.Signature:
		return "func" + d.signature(t)
	case *types.Struct:
		field := func(f *types.Var) string { return f.Name() + " " + d.spell(f.Type()) }
		return "struct{" + joined(t.Fields(), field) + "}"
	case *types.Interface:
		// All methods share one line, since a new one would break a program's own implementation.
		method := func(m *types.Func) string { return m.Name() + d.signature(m.Signature()) }
		return "interface{" + joined(t.Methods(), method) + "}"
	default:
		return t.String()
	}
}

func (d *describer) signature(s *types.Signature) string {
	typeOf := func(v *types.Var) string { return d.spell(v.Type()) }
	text := d.typeParameters(s.TypeParams()) + "(" + joined(s.Params().Variables(), typeOf)
	if s.Variadic() {
		text += "..."
	}
	if s.Results().Len() == 0 {
		return text + ")"
	}
	return text + ") (" + joined(s.Results().Variables(), typeOf) + ")"
}

func (d *describer) typeParameters(list *types.TypeParamList) string {
	if list.Len() == 0 {
		return ""
	}
	return "[" + joined(list.TypeParams(), func(p *types.TypeParam) string { return d.spell(p.Constraint()) }) + "]"
}

func joined[T any](items iter.Seq[T], spell func(T) string) string {
	var words []string
	for item := range items {
		words = append(words, spell(item))
	}
	return strings.Join(words, ", ")
}
