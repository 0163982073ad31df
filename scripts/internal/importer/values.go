package importer

import (
	"fmt"
	"reflect"
	"regexp"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"sharelinks/shared/lenient"
)

// retyped gives an id or a flag in its field's type. A value that is neither is left for the row's check.
func retyped(name string, value jsontext.Value, shape lenient.Shape) (jsontext.Value, error) {
	if lenient.IsID(shape.Type) {
		id, err := plainID(name, value)
		if err != nil && shape.Optional && name != "_id" {
			return value, nil
		}
		return id, err
	}
	if strings.HasPrefix(bareName(name), "workspace") && wrappedID.MatchString(textOf(value)) { // the service reads every spelling
		return plainID(name, value)
	}
	if shape.Type == reflect.TypeFor[bool]() {
		if flag, understood := truthOf(textOf(value)); understood {
			return strconv.AppendBool(nil, flag), nil
		}
	}
	return value, nil
}

// bareName is the same for user_id, userId and "User ID".
func bareName(name string) string {
	return strings.Join(strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return strings.ContainsRune("_- \u00a0", r) }), "")
}

// wrappedID is an id as MongoDB's tools print one.
var wrappedID = regexp.MustCompile(
	`^(?:(?:new )?(?:ObjectI[dD]|UUID|NumberLong|NumberInt|Long)\(|\{ *"\$(?:oid|uuid|numberLong)" *:) *["']?([0-9A-Fa-f-]+)["']? *[)}]$`)

// plainID never goes by way of a float, which would change a number past 2^53.
func plainID(name string, value jsontext.Value) (jsontext.Value, error) {
	switch text := textOf(value); value.Kind() {
	case '"':
		if inner := wrappedID.FindStringSubmatch(text); inner != nil {
			return jsontext.AppendQuote(nil, inner[1])
		}
		if strings.HasPrefix(text, "BinData(") {
			return nil, fmt.Errorf("%s %s", name, notAnID)
		}
	case '0':
		if strings.ContainsAny(text, ".eE") {
			return nil, fmt.Errorf("%s %s %s", name, text, madeFloat)
		}
		return jsontext.AppendQuote(nil, text)
	case '{':
		return nil, fmt.Errorf("%s %s", name, notAnID)
	default:
	}
	return value, nil
}

// textOf gives a string's text, and any other value's JSON.
func textOf(value jsontext.Value) (text string) {
	if value.Kind() != '"' || json.Unmarshal(value, &text) != nil {
		return string(value)
	}
	return text
}

// truth has what databases and pandas write for true and false, and the words of spreadsheets, which
// follow their user's language.
var truth = map[string]bool{
	"true": true, "t": true, "yes": true, "y": true, "1": true, "1.0": true,
	"wahr": true, "vrai": true, "verdadero": true, "verdadeiro": true, "vero": true, "waar": true,
	"false": false, "f": false, "no": false, "n": false, "0": false, "0.0": false,
	"falsch": false, "faux": false, "falso": false, "onwaar": false,
}

func truthOf(text string) (flag, understood bool) {
	flag, understood = truth[strings.ToLower(text)]
	return flag, understood
}

const (
	madeFloat = "was written as a floating-point number, as pandas does in a column with a null: export the column as integers, with convert_dtypes()"
	notAnID   = "must be a string, a whole number, an ObjectId or a UUID of binary subtype 4: convert it to a string in the export"
)

var (
	// textFormula is how a CSV file keeps a spreadsheet from reading a cell as a number.
	textFormula = regexp.MustCompile(`^="([^"]*)"$`)
	// An exponent needs its sign or a fraction, since 4e21 may be a hexadecimal id.
	exponent      = regexp.MustCompile(`^-?\d+([.,]\d+[eE][+-]?|[eE][+-])\d{1,3}$`)
	groupedDigits = regexp.MustCompile(`^-?[1-9]\d{0,2}((,\d\d)*,\d{3}|([,.'’ \x{a0}\x{202f}]\d{3})+)([.,]\d\d?)?$`)
	wholeFloat    = regexp.MustCompile(`^-?\d+[.,]00?$`)
)

// numberDamage says how a cell shows that its id was taken for a number, or is "".
func numberDamage(cell string) string {
	switch {
	case exponent.MatchString(cell):
		return "was rounded by a spreadsheet: format its column as text and fill it in again"
	case groupedDigits.MatchString(cell):
		return "had its digits grouped by a spreadsheet: format its column as text and fill it in again"
	case wholeFloat.MatchString(cell):
		return madeFloat
	}
	return ""
}
