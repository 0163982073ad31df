package lenient

import (
	"errors"
	"math"
	"reflect"
	"strconv"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

// complaint says what is wrong with a value, to follow its field's name.
type complaint string

func (c complaint) Error() string { return string(c) }

// readValue sees every value first. It returns errors.ErrUnsupported to have one read in the usual way.
func readValue(decoder *jsontext.Decoder, into any) error {
	if field, ok := into.(optional); ok {
		return field.read(decoder)
	}
	target := reflect.ValueOf(into).Elem()
	if decoder.PeekKind() == '[' && target.Kind() != reflect.Slice {
		return readAbsent(decoder)
	}
	switch into := into.(type) {
	case *model.Patch[base.Time]:
		return readPatch(decoder, into)
	case *model.Patch[string]:
		return readPatch(decoder, into)
	case *model.Patch[int64]:
		return readPatch(decoder, into)
	case *base.Time:
		return readTime(decoder, into, ParseTime)
	case *model.Period:
		return readTime(decoder, into, parsePeriod)
	}
	switch sent := decoder.PeekKind(); {
	case sent == '0' && target.Kind() == reflect.Int64:
		return readWholeNumber(decoder, target)
	case sent == '"' && target.Kind() == reflect.String && target.Type() != reflect.TypeFor[string]():
		return readName(decoder, target)
	}
	return errors.ErrUnsupported
}

// readAbsent takes [] for a field that was left out, which is how some tools write one.
func readAbsent(decoder *jsontext.Decoder) error {
	list, err := decoder.ReadValue()
	if err != nil {
		return err
	}
	if list = list.Clone(); list.Compact() != nil || string(list) != "[]" {
		return complaint("must be a single value, not a list")
	}
	return nil
}

func readPatch[T any](decoder *jsontext.Decoder, into *model.Patch[T]) error {
	into.Given = true
	return json.UnmarshalDecode(decoder, &into.Value)
}

func readTime[T any](decoder *jsontext.Decoder, into *T, parse func(string) (T, error)) error {
	value, err := decoder.ReadValue()
	if err != nil || value.Kind() == 'n' {
		return err
	}
	if value.Kind() == '"' {
		if value, err = jsontext.AppendUnquote(nil, value); err != nil {
			return err
		}
	}
	*into, err = parse(string(value))
	return err
}

// readName reads an id, a key or an enum. Invalid Unicode is refused, since replacing it could make two ids equal.
func readName(decoder *jsontext.Decoder, target reflect.Value) error {
	value, err := decoder.ReadValue()
	if err != nil {
		return err
	}
	name, err := jsontext.AppendUnquote(nil, value)
	if err != nil {
		return complaint("must not hold half a character")
	}
	target.SetString(string(name))
	return nil
}

func readWholeNumber(decoder *jsontext.Decoder, target reflect.Value) error {
	value, err := decoder.ReadValue()
	if err != nil {
		return err
	}
	number, whole := wholeNumber(string(value))
	if !whole {
		return complaint("must be a whole number that fits in 64 bits")
	}
	target.SetInt(number)
	return nil
}

// wholeNumber also takes 3.0 and 1e3, as far as a float is exact.
func wholeNumber(digits string) (int64, bool) {
	if number, err := strconv.ParseInt(digits, 10, 64); err == nil {
		return number, true
	}
	number, err := strconv.ParseFloat(digits, 64)
	return int64(number), err == nil && number == math.Trunc(number) && math.Abs(number) < 1<<53
}
