package lenient

import (
	"bytes"
	"cmp"
	"errors"
	"reflect"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"sharelinks/shared/internal/base"
)

// explain puts the decoder's error in the caller's terms: their field, and no Go type.
func explain(err error, body []byte) error {
	if refusal, ok := errors.AsType[*base.Error](err); ok {
		return refusal
	}
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		return explainSyntax(syntax, body)
	}
	semantic, ok := errors.AsType[*json.SemanticError](err)
	if !ok {
		return err
	}
	field := fieldAt(semantic.JSONPointer)
	if problem, ok := errors.AsType[complaint](err); ok {
		return base.Invalid(field, "%s", problem)
	}
	if errors.Is(err, json.ErrUnknownName) {
		return base.Invalid(field, "is an unknown field; the fields are %s", strings.Join(fieldsOf(semantic.GoType), ", "))
	}
	return base.Invalid(field, "must be %s", describe(semantic.GoType))
}

func explainSyntax(err *jsontext.SyntacticError, body []byte) error {
	if errors.Is(err, jsontext.ErrDuplicateName) {
		return base.Invalid(fieldAt(err.JSONPointer), "is a repeated key; give it once")
	}
	if !utf8.Valid(body) {
		return base.Invalid("body", "must be UTF-8 or UTF-16 text")
	}
	before := body[:min(int(err.ByteOffset), len(body))]
	line, column := bytes.Count(before, []byte("\n"))+1, utf8.RuneCount(before[bytes.LastIndexByte(before, '\n')+1:])+1
	return base.Invalid("body", "is not valid JSON at line %d, column %d: %v", line, column, err.Err)
}

// maxNameLength keeps a caller's own key, which we repeat back, to a readable length.
const maxNameLength = 64

// fieldAt writes /specified_access/0/ids as specified_access[0].ids.
func fieldAt(pointer jsontext.Pointer) string {
	var path strings.Builder
	for token := range pointer.Tokens() {
		if _, err := strconv.ParseUint(token, 10, 32); err == nil && path.Len() > 0 {
			path.WriteString("[" + token + "]")
			continue
		}
		if path.Len() > 0 {
			path.WriteByte('.')
		}
		if name := []rune(token); len(name) > maxNameLength {
			token = string(name[:maxNameLength]) + "…"
		}
		path.WriteString(cmp.Or(token, `""`))
	}
	return cmp.Or(path.String(), "body")
}

func fieldsOf(object reflect.Type) (names []string) {
	for _, field := range reflect.VisibleFields(object) {
		if name := jsonName(field); name != "" {
			names = append(names, name)
		}
	}
	return names
}

func describe(target reflect.Type) string {
	if target == nil {
		return "of another type"
	}
	switch target.Kind() {
	case reflect.Pointer:
		return describe(target.Elem())
	case reflect.String:
		return "a string"
	case reflect.Bool:
		return "true or false"
	case reflect.Int, reflect.Int64:
		return "a whole number"
	case reflect.Float64:
		return "a number"
	case reflect.Slice:
		return "a list"
	default:
		return "an object"
	}
}
