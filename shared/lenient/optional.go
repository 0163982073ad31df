package lenient

import (
	"reflect"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// Optional is a field whose name another system may use for something else, so a value that is not a T is ignored
// instead of refused. If T is a struct, its own fields must all be Optional.
type Optional[T any] struct {
	Value T
	// Path is where it stood in the body. It is empty unless a T was sent.
	Path string
}

type optional interface {
	read(*jsontext.Decoder) error
	holds() reflect.Type
}

func (*Optional[T]) holds() reflect.Type { return reflect.TypeFor[T]() }

func (o *Optional[T]) read(decoder *jsontext.Decoder) error {
	path, kind := fieldAt(decoder.StackPointer()), o.holds().Kind()
	switch sent := decoder.PeekKind(); {
	case kind == reflect.Struct && sent == '{':
		o.Path = path
		return json.UnmarshalDecode(decoder, &o.Value)
	case sent == 'n', sent == '[' && kind != reflect.Slice:
		return decoder.SkipValue()
	}
	raw, err := decoder.ReadValue()
	if err != nil {
		return err
	}
	if IsID(o.holds()) && isDigits(raw) {
		raw = jsontext.Value(`"` + string(raw) + `"`)
	}
	var value T
	if json.Unmarshal(raw, &value, decoder.Options()) == nil {
		o.Value, o.Path = value, path
	}
	return nil
}

// IsID reports whether the type is one of the named types for ids.
func IsID(t reflect.Type) bool {
	return t != nil && t.Kind() == reflect.String && strings.HasSuffix(t.Name(), "ID")
}

// ReadID takes a string or, digit for digit, a whole number.
func ReadID(value jsontext.Value) (id string, ok bool) {
	if isDigits(value) {
		return string(value), true
	}
	text, err := jsontext.AppendUnquote(nil, value)
	return string(text), err == nil
}

func isDigits(value jsontext.Value) bool {
	return value.Kind() == '0' && !strings.ContainsAny(string(value), ".eE")
}
