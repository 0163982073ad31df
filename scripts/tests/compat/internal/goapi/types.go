package goapi

import (
	"go/types"
	"reflect"
	"slices"
)

func (f *function) useType(name, expression string, object *types.TypeName) {
	t := types.Unalias(object.Type())
	if constraint, ok := t.Underlying().(*types.Interface); ok && !constraint.IsMethodSet() {
		f.useConstraint(name, expression, constraint)
		return
	}
	pointer := f.id("v")
	f.state(name, "%s := new(%s)", pointer, expression)
	f.pointsTo(name, pointer, t) // an alias must stay one
	if named, ok := t.(*types.Named); ok && f.owns(named.Obj().Pkg()) {
		f.useValue(name, pointer, t)
	}
	for field := range fieldsOf(t) {
		if field.Exported() { // a literal cannot name a promoted field
			f.state(name+"."+field.Name(), "_ = %s{%s: %s.%[2]s}", expression, field.Name(), pointer)
		}
	}
}

// useConstraint holds a constraint to the same set of types.
func (f *function) useConstraint(name, expression string, constraint *types.Interface) {
	released, _ := f.write(constraint)
	for _, pair := range [][2]string{{released, expression}, {expression, released}} {
		callee := f.declare(name, []string{"T " + pair[1]}, "(T)")
		f.declarations.WriteString("func _" + bracketed(append(slices.Clone(f.parameters), "T "+pair[0])) + "(t T) { " + callee + "(t) } // " + name + "\n")
	}
}

// useValue uses all that a value of the type offers, given a variable that points to one.
func (f *function) useValue(name, pointer string, t types.Type) {
	if types.Comparable(t) {
		f.state(name, "_ = *%s == *%[1]s", pointer)
	}
	switch underlying := t.Underlying().(type) {
	case *types.Struct:
		f.useFields(name, pointer, t)
	case *types.Interface:
		if methods, hidden := f.write(underlying); len(hidden) == 0 { // an outsider can implement it
			f.state(name, "*%s = struct{ %s }{}", pointer, f.declareInterface(name, methods))
		}
	default:
		text, hidden := f.write(underlying)
		f.infer(name, pointer, "*T", hidden, "T ~"+text)
	}

	ofValue := types.NewMethodSet(t)
	for method := range ofValue.Methods() {
		f.useMethod(name, "value("+pointer+")", method)
	}
	for method := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if ofValue.Lookup(method.Obj().Pkg(), method.Obj().Name()) == nil {
			f.useMethod(name, pointer, method)
		}
	}
}

// declareInterface names a set of methods. A struct that embeds the name has those methods and no others.
func (f *function) declareInterface(name, methods string) string {
	id := f.id("methods")
	f.declarations.WriteString("type " + id + bracketed(f.parameters) + " " + methods + " // " + name + "\n")
	return id + bracketed(f.arguments)
}

func (f *function) useMethod(typeName, receiver string, selection *types.Selection) {
	if method := selection.Obj(); method.Exported() {
		name := typeName + "." + method.Name()
		f.names[name] = ""
		f.pointsTo(name, "new("+receiver+"."+method.Name()+")", selection.Type())
		// A field of a function type would pass that, but implements no interface.
		if text, hidden := f.write(selection.Type()); len(hidden) == 0 {
			f.state(name, "var _ interface{ %s%s } = %s", method.Name(), text[len("func"):], receiver)
		}
	}
}

// useFields uses the exported fields of a struct, and those that it promotes.
func (f *function) useFields(typeName, pointer string, t types.Type) {
	structs := []types.Type{t}
	for i := 0; i < len(structs); i++ {
		for field, tag := range fieldsOf(structs[i]) {
			if selected, _, _ := types.LookupFieldOrMethod(t, true, nil, field.Name()); field.Exported() && selected == field {
				name := typeName + "." + field.Name()
				f.names[name] = tag
				f.pointsTo(name, "&"+pointer+"."+field.Name(), field.Type())
			}
			embedded := types.Unalias(field.Type())
			if to, ok := embedded.(*types.Pointer); ok {
				embedded = to.Elem()
			}
			if field.Embedded() && !slices.Contains(structs, embedded) {
				structs = append(structs, embedded)
			}
		}
	}
}

// fieldsOf yields nothing unless the type is a struct.
func fieldsOf(t types.Type) func(func(*types.Var, reflect.StructTag) bool) {
	return func(yield func(*types.Var, reflect.StructTag) bool) {
		fields, ok := t.Underlying().(*types.Struct)
		for i := 0; ok && i < fields.NumFields(); i++ {
			ok = yield(fields.Field(i), reflect.StructTag(fields.Tag(i)))
		}
	}
}

// relate holds what is so between types. Distinct ones must stay distinct, as a type switch needs, and
// each must go on implementing the interfaces with unexported methods, which no method's check shows.
func (f *function) relate(objects []types.Object) {
	var distinct []*types.Named
	for _, object := range objects {
		named, ok := types.Unalias(object.Type()).(*types.Named)
		if _, isType := object.(*types.TypeName); !isType || !ok || named.TypeParams().Len() > 0 || slices.Contains(distinct, named) {
			continue
		}
		if methods, ok := named.Underlying().(*types.Interface); f.owns(named.Obj().Pkg()) && (!ok || methods.IsMethodSet()) {
			distinct = append(distinct, named)
		}
	}

	f.state(f.module, "switch any(nil).(type) {")
	f.state(f.module, "case bool, string, int, int8, int16, int32, int64, uint, uint8, uint16, uint32, uint64, float32, float64, error:")
	for _, named := range distinct {
		public := f.publicName(named.Obj())
		f.state(nameOf(public), "case %s:", f.qualified(public))
	}
	f.state(f.module, "}")

	for _, sealed := range distinct {
		methods, ok := sealed.Underlying().(*types.Interface)
		if !ok || !hasUnexportedMethod(methods) {
			continue
		}
		for _, named := range distinct {
			for _, t := range []types.Type{named, types.NewPointer(named)} {
				if types.Implements(t, methods) {
					text, _ := f.write(t)
					f.state(nameOf(f.publicName(named.Obj())), "var _ %s = *new(%s)", f.qualified(f.publicName(sealed.Obj())), text)
				}
			}
		}
	}
}

func hasUnexportedMethod(t *types.Interface) bool {
	return slices.ContainsFunc(slices.Collect(t.Methods()), func(method *types.Func) bool { return !method.Exported() })
}
