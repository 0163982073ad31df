package goapi

import (
	"fmt"
	"go/types"
	"slices"
	"strings"
)

func (p *program) owns(pkg *types.Package) bool {
	return pkg != nil && strings.HasPrefix(pkg.Path()+"/", p.module+"/")
}

// noteAlias records an exported alias as the way to write its type, if it passes on its type parameters as they are.
func (p *program) noteAlias(object types.Object) {
	alias, ok := object.Type().(*types.Alias)
	if !ok || alias.Obj() != object {
		return
	}
	named, ok := types.Unalias(alias).(*types.Named)
	if !ok || p.publicName(named.Obj()) != nil || named.TypeArgs().Len() != alias.TypeParams().Len() {
		return
	}
	for i := range named.TypeArgs().Len() {
		if named.TypeArgs().At(i) != alias.TypeParams().At(i) {
			return
		}
	}
	p.public[named.Obj()] = alias.Obj()
}

// publicName returns nil for a type that an outsider cannot write.
func (p *program) publicName(name *types.TypeName) *types.TypeName {
	if name.Pkg() == nil || name.Exported() && !isInternal(name.Pkg().Path()) {
		return name
	}
	return p.public[name]
}

func (p *program) qualified(object types.Object) string {
	pkg := object.Pkg()
	if pkg == nil {
		return object.Name()
	}
	if p.imports[pkg.Path()] == "" {
		p.imports[pkg.Path()] = p.id(pkg.Name() + "_")
	}
	return p.imports[pkg.Path()] + "." + object.Name()
}

// write returns a type as an outsider writes it. Where there is no way to, it writes placeholder(i) for hidden[i].
func (p *program) write(t types.Type) (text string, hidden []types.Type) {
	w := &typeWriter{program: p}
	text = w.text(t)
	return text, w.hidden
}

func placeholder(i int) string { return fmt.Sprint("H", i) }

type typeWriter struct {
	*program
	hidden []types.Type
}

func (w *typeWriter) hide(t types.Type) string {
	i := slices.IndexFunc(w.hidden, func(other types.Type) bool { return types.Identical(t, other) })
	if i < 0 {
		i, w.hidden = len(w.hidden), append(w.hidden, t)
	}
	return placeholder(i)
}

func (w *typeWriter) text(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		return w.named(t)
	case *types.TypeParam:
		return fmt.Sprint("P", t.Index())
	case *types.Pointer:
		return "*" + w.text(t.Elem())
	case *types.Slice:
		return "[]" + w.text(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), w.text(t.Elem()))
	case *types.Map:
		return "map[" + w.text(t.Key()) + "]" + w.text(t.Elem())
	case *types.Chan:
		return [...]string{types.SendRecv: "chan", types.SendOnly: "chan<-", types.RecvOnly: "<-chan"}[t.Dir()] + " (" + w.text(t.Elem()) + ")"
	case *types.Signature:
		return "func" + w.signature(t)
	case *types.Struct:
		return w.structure(t)
	case *types.Interface:
		return w.methods(t)
	case *types.Union:
		var terms []string
		for term := range t.Terms() {
			terms = append(terms, map[bool]string{true: "~"}[term.Tilde()]+w.text(term.Type()))
		}
		return strings.Join(terms, " | ")
	default:
		return t.String()
	}
}

func (w *typeWriter) named(t *types.Named) string {
	name := w.publicName(t.Obj())
	if name == nil {
		return w.hide(t)
	}
	var arguments []string
	for argument := range t.TypeArgs().Types() {
		arguments = append(arguments, w.text(argument))
	}
	for i := len(arguments); i < t.TypeParams().Len(); i++ { // the generic type itself
		arguments = append(arguments, w.text(t.TypeParams().At(i)))
	}
	return w.qualified(name) + bracketed(arguments)
}

func (w *typeWriter) signature(t *types.Signature) string {
	var parameters, results []string
	for parameter := range t.Params().Variables() {
		parameters = append(parameters, w.text(parameter.Type()))
	}
	if last := len(parameters) - 1; t.Variadic() {
		parameters[last] = "..." + strings.TrimPrefix(parameters[last], "[]")
	}
	for result := range t.Results().Variables() {
		results = append(results, w.text(result.Type()))
	}
	return "(" + list(parameters) + ") (" + list(results) + ")"
}

func (w *typeWriter) structure(t *types.Struct) string {
	if slices.ContainsFunc(slices.Collect(t.Fields()), func(field *types.Var) bool { return !field.Exported() }) {
		return w.hide(t)
	}
	var fields []string
	for field, tag := range fieldsOf(t) {
		text := fmt.Sprintf("%s %q", w.text(field.Type()), tag)
		if !field.Embedded() {
			text = field.Name() + " " + text
		}
		fields = append(fields, text)
	}
	return "struct{" + strings.Join(fields, "; ") + "}"
}

// methods writes out the methods of embedded interfaces, so that one of those cannot grow unseen.
func (w *typeWriter) methods(t *types.Interface) string {
	if hasUnexportedMethod(t) {
		return w.hide(t)
	}
	var elements []string
	for method := range t.Methods() {
		elements = append(elements, method.Name()+w.signature(method.Signature()))
	}
	for embedded := range t.EmbeddedTypes() {
		if methods, ok := embedded.Underlying().(*types.Interface); !ok || !methods.IsMethodSet() {
			elements = append(elements, w.text(embedded))
		}
	}
	return "interface{" + strings.Join(elements, "; ") + "}"
}
