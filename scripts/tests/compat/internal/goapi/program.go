package goapi

import (
	"fmt"
	"go/constant"
	"go/types"
	"maps"
	"reflect"
	"slices"
	"strings"
)

// program is the source being generated. It is compiled and never run.
type program struct {
	module string
	names  map[string]reflect.StructTag
	// imports has the local name of each package that a statement uses.
	imports map[string]string
	// public has the name by which an outsider writes each of the module's types: its own, or an alias.
	public       map[*types.TypeName]*types.TypeName
	declarations strings.Builder
	lastID       int
}

func generate(module string, importable []*types.Package) API {
	p := &program{
		module: module, names: map[string]reflect.StructTag{},
		imports: map[string]string{}, public: map[*types.TypeName]*types.TypeName{},
	}
	var objects []types.Object
	var source strings.Builder
	source.WriteString("package program\n\n")
	for _, pkg := range importable {
		p.names[pkg.Path()] = ""
		fmt.Fprintf(&source, "import _ %q // %[1]s\n", pkg.Path())
		for _, name := range pkg.Scope().Names() {
			if object := pkg.Scope().Lookup(name); object.Exported() {
				objects = append(objects, object)
				p.noteAlias(object)
			}
		}
	}

	plain := p.newFunction(nil)
	for _, object := range objects {
		p.names[nameOf(object)] = ""
		if generic, ok := object.Type().(interface{ TypeParams() *types.TypeParamList }); ok && generic.TypeParams().Len() > 0 && !isInstance(object.Type()) {
			f := p.newFunction(generic.TypeParams())
			f.use(object)
			f.end(nameOf(object))
		} else {
			plain.use(object)
		}
	}
	plain.relate(objects)
	plain.end(module)

	for _, path := range slices.Sorted(maps.Keys(p.imports)) {
		fmt.Fprintf(&source, "import %s %q // %[2]s\n", p.imports[path], path)
	}
	source.WriteString("\n// value is not addressable, so it has only the methods of a value.\nfunc value[T any](p *T) T { return *p }\n\n")
	return API{Program: source.String() + p.declarations.String(), Names: p.names}
}

func nameOf(object types.Object) string { return object.Pkg().Path() + "." + object.Name() }

func isInstance(t types.Type) bool {
	named, ok := t.(*types.Named)
	return ok && named.TypeArgs().Len() > 0
}

// id returns an identifier that is new to the program.
func (p *program) id(prefix string) string {
	p.lastID++
	return fmt.Sprint(prefix, p.lastID)
}

// function is one function of the program. A generic name is used in a function of its own, which has
// the same type parameters, and all other names share one.
type function struct {
	*program
	// parameters and arguments are the type parameters, with and without their constraints.
	parameters, arguments []string
	// pointers has a variable that points to each hidden type met so far: one that an outsider cannot write.
	pointers map[string]string
	body     strings.Builder
}

func (p *program) newFunction(parameters *types.TypeParamList) *function {
	f := &function{program: p, pointers: map[string]string{}}
	for parameter := range parameters.TypeParams() {
		constraint, hidden := p.write(parameter.Constraint())
		if len(hidden) > 0 {
			constraint, _ = p.write(parameter.Constraint().Underlying())
		}
		name, _ := p.write(parameter)
		f.parameters, f.arguments = append(f.parameters, name+" "+constraint), append(f.arguments, name)
	}
	return f
}

func (f *function) end(name string) {
	fmt.Fprintf(&f.declarations, "func _%s() { // %s\n%s}\n", bracketed(f.parameters), name, &f.body)
}

// state adds a statement that compiles only while the name is as it was.
func (f *function) state(name, format string, args ...any) {
	fmt.Fprintf(&f.body, "\t%s // %s\n", fmt.Sprintf(format, args...), name)
}

// declare adds a generic function with these further type parameters, and returns how f refers to it.
func (f *function) declare(name string, parameters []string, signature string) string {
	id := f.id("infer")
	fmt.Fprintf(&f.declarations, "func %s%s%s { panic(0) } // %s\n", id, bracketed(slices.Concat(f.parameters, parameters)), signature, name)
	return id + bracketed(f.arguments)
}

func (f *function) use(object types.Object) {
	name, expression := nameOf(object), f.qualified(object)+bracketed(f.arguments)
	switch object := object.(type) {
	case *types.Const:
		f.useConstant(name, expression, object)
	case *types.Var:
		f.pointsTo(name, "&"+expression, object.Type())
	case *types.Func:
		f.pointsTo(name, "new("+expression+")", object.Type())
	case *types.TypeName:
		f.useType(name, expression, object)
	}
}

func (f *function) useConstant(name, expression string, c *types.Const) {
	literal := c.Val().ExactString()
	if c.Val().Kind() == constant.Float {
		literal = strings.Replace(literal, "/", ".0/", 1)
	}
	f.state(name, "const _ = %s", expression)
	f.state(name, "_ = map[bool]int{false: 0, %s == %s: 1}", expression, literal) // another value repeats a key
	basic, ok := c.Type().(*types.Basic)
	if !ok || basic.Info()&types.IsUntyped == 0 {
		f.pointsTo(name, "new("+expression+")", c.Type())
		return
	}
	like := types.Default(basic).String()
	if basic.Info()&types.IsInteger != 0 {
		like = "float64" // an int may not hold it
		f.state(name, "const _ = %s %% 1", expression)
	}
	f.state(name, "{ type own %s; const _ own = %s }", like, expression) // only an untyped constant fits any type
}

// pointsTo holds an expression to exactly the type *t. Type inference stands in for the hidden types
// in t, and each of those is used in turn when it is first met.
func (f *function) pointsTo(name, expression string, t types.Type) {
	text, hidden := f.write(t)
	if len(hidden) == 0 {
		f.state(name, "var _ *%s = %s", text, expression)
		return
	}
	f.infer(name, expression, "*"+text, hidden)
}

// infer passes an expression to a function whose parameter has the given type.
func (f *function) infer(name, expression, parameter string, hidden []types.Type, typeParameters ...string) {
	parameters, arguments := []string{parameter}, []string{expression}
	var results, variables []string
	var met []types.Type
	for i, t := range hidden {
		typeParameters = append(typeParameters, placeholder(i)+" "+constraintOf(t))
		if pointer, known := f.pointers[t.String()]; known { // it must still be the same type as there
			parameters, arguments = append(parameters, "*"+placeholder(i)), append(arguments, pointer)
			continue
		}
		f.pointers[t.String()] = f.id("v")
		results, variables, met = append(results, "*"+placeholder(i)), append(variables, f.pointers[t.String()]), append(met, t)
	}
	call := f.declare(name, typeParameters, "("+list(parameters)+") ("+list(results)+")") + "(" + list(arguments) + ")"
	if len(met) > 0 {
		call = list(variables) + " := " + call
	}
	f.state(name, "%s", call)
	for i, t := range met {
		f.state(name, "_ = %s", variables[i])
		if named, ok := t.(*types.Named); !ok {
			f.useValue(name, variables[i], t)
		} else if f.owns(named.Obj().Pkg()) {
			f.useValue(nameOf(named.Obj()), variables[i], t)
		}
	}
}

func constraintOf(t types.Type) string {
	if types.Comparable(t) {
		return "comparable" // it may be the key of a map
	}
	return "any"
}

func list(items []string) string { return strings.Join(items, ", ") }

func bracketed(items []string) string {
	if len(items) == 0 {
		return ""
	}
	return "[" + list(items) + "]"
}
