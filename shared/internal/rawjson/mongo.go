package rawjson

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"sharelinks/shared/internal/base"
)

// Unwrap converts a MongoDB extended JSON wrapper, {name: inner}, to plain JSON.
func Unwrap(name string, inner jsontext.Value) (plain jsontext.Value, isWrapper bool) {
	switch name {
	case "$oid", "$uuid":
		return inner, true
	case "$date":
		return plainDate(inner), true
	case "$binary":
		return plainUUID(inner), true
	case "$numberInt", "$numberLong", "$numberDouble", "$numberDecimal":
		return plainNumber(inner), true
	}
	return nil, false
}

// longestWrapper keeps a large object from being walked for nothing.
const longestWrapper = 512

// Unwrapped gives what a wrapper holds, and any other value as it is.
func Unwrapped(value jsontext.Value) jsontext.Value {
	if len(value) > longestWrapper {
		return value
	}
	plain, isWrapper := value, false
	for name, inner := range Members(value) {
		if isWrapper || !strings.HasPrefix(name, "$") {
			return value
		}
		if plain, isWrapper = Unwrap(name, Unwrapped(inner)); !isWrapper {
			return value
		}
	}
	return plain
}

// plainDate turns epoch milliseconds into RFC 3339, since a small number would be taken for seconds and refused.
func plainDate(date jsontext.Value) jsontext.Value {
	if millis, err := strconv.ParseInt(string(date), 10, 64); err == nil {
		return jsontext.Value(strconv.Quote(base.Time(millis).String()))
	}
	return date
}

// plainNumber leaves "NaN" and its like as strings, which matter only in a field that is kept.
func plainNumber(quoted jsontext.Value) jsontext.Value {
	if number := jsontext.Value(bytes.Trim(quoted, `"`)); number.Kind() == '0' && number.IsValid() {
		return number
	}
	return quoted
}

// plainUUID leaves other binary as an object. That includes subtype 3, whose byte order each driver chose.
func plainUUID(value jsontext.Value) jsontext.Value {
	var binary struct {
		Bytes   []byte `json:"base64"`
		Subtype string `json:"subType"`
	}
	if json.Unmarshal(value, &binary) != nil || len(binary.Bytes) != 16 || binary.Subtype != "04" && binary.Subtype != "4" {
		return value
	}
	id := binary.Bytes
	return fmt.Appendf(nil, `"%x-%x-%x-%x-%x"`, id[:4], id[4:6], id[6:8], id[8:10], id[10:])
}
