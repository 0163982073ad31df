package lenient

import (
	"bytes"
	"reflect"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
)

// Shape is what a Go type reads of a JSON value. A list has the shape of its entries.
type Shape struct {
	Type   reflect.Type
	Fields map[string]Shape // nil unless it is an object
	// Optional marks a field whose value is passed over if it is of another type.
	Optional bool
}

// ShapeOf looks through pointers and lists, and into embedded structs.
func ShapeOf(holder reflect.Type) Shape {
	for holder.Kind() == reflect.Pointer || holder.Kind() == reflect.Slice {
		holder = holder.Elem()
	}
	if field, ok := reflect.New(holder).Interface().(optional); ok {
		shape := ShapeOf(field.holds())
		shape.Optional = true
		return shape
	}
	shape := Shape{Type: holder}
	if holder.Kind() == reflect.Struct {
		shape.Fields = map[string]Shape{}
		for _, field := range reflect.VisibleFields(holder) {
			if name := jsonName(field); name != "" {
				shape.Fields[name] = ShapeOf(field.Type)
			}
		}
	}
	return shape
}

func jsonName(field reflect.StructField) string {
	if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); name != "-" {
		return name
	}
	return ""
}

// Dropped returns the paths of the first fields that Decode drops from a body which it accepts. An
// Optional field that is not null counts too, unless its path is among those that were taken.
func (s Shape) Dropped(body []byte, taken map[string]bool, most int) (paths []string) {
	body, _ = standardise(body) // Decode has reported what is wrong with it
	decoder := jsontext.NewDecoder(bytes.NewBuffer(body), jsontext.AllowInvalidUTF8(true), jsontext.AllowDuplicateNames(true))
	s.eachUnknown(decoder, taken, func() bool {
		paths = append(paths, fieldAt(decoder.StackPointer()))
		return len(paths) < most
	})
	return paths
}

// eachUnknown reads one value, and calls visit after each unknown name until that returns false.
func (s Shape) eachUnknown(decoder *jsontext.Decoder, taken map[string]bool, visit func() bool) (more bool) {
	opening := decoder.PeekKind()
	if s.Fields == nil || opening != '{' && opening != '[' {
		return decoder.SkipValue() == nil
	}
	_, err := decoder.ReadToken()
	for err == nil && decoder.PeekKind() != '}' && decoder.PeekKind() != ']' {
		inner, known := s, true
		if opening == '{' {
			name, err := decoder.ReadToken()
			if err != nil {
				return false
			}
			inner, known = s.Fields[name.String()]
			if inner.Optional && !taken[fieldAt(decoder.StackPointer())] && decoder.PeekKind() != 'n' {
				inner, known = Shape{}, false
			}
		}
		if !known && !visit() || !inner.eachUnknown(decoder, taken, visit) {
			return false
		}
	}
	_, err = decoder.ReadToken()
	return err == nil
}
