package lenient_test

import (
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/lenient"
)

// sample has a field of each type that a body can have.
type sample struct {
	Name    string                 `json:"name"`
	Count   int64                  `json:"count"`
	Ratio   float64                `json:"ratio"`
	Flag    *bool                  `json:"flag"`
	At      base.Time              `json:"at"`
	Day     model.Period           `json:"day"`
	Until   model.Patch[base.Time] `json:"until"`
	Entries model.Audience         `json:"entries"`
}

const aprilFirst base.Time = 1932768000000

var encodings = map[string]encoding.Encoding{
	"UTF-8 with a mark":     unicode.UTF8BOM,
	"UTF-16 LE with a mark": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
	"UTF-16 BE with a mark": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
	"UTF-16 LE":             unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
	"UTF-16 BE":             unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
}

var readableBodies = map[string]sample{
	"":       {},
	" \r\n":  {},
	"{}\r\n": {},
	`{"name":null,"count":null,"flag":null,"at":null,"day":null,"entries":null}`: {},
	`{"name":[],"count":[ ],"ratio":[],"flag":[],"at":[],"day":[],"until":[]}`:   {},

	`{"name":"Zoë 🎧 日本",}`:                         {Name: "Zoë 🎧 日本"},
	`{"name":"a,} \",] \\", }`:                     {Name: `a,} ",] \`},
	`{"name":"` + strings.Repeat("[", 40) + `"}`:   {Name: strings.Repeat("[", 40)},
	`{"entries":[{"ids":["a","b",],},` + "\n],\n}": {Entries: model.Audience{{IDs: []base.AudienceID{"a", "b"}}}},

	`{"count":9007199254740993}`: {Count: 9007199254740993},
	`{"count":3.0}`:              {Count: 3},
	`{"count":1e3}`:              {Count: 1000},

	`{"at":1932768000000}`:                      {At: aprilFirst},
	`{"at":"2031-04-01T02:00:00\u002b02:00"}`:   {At: aprilFirst},
	`{"day":"2031-04-01"}`:                      {Day: model.Period{Set: true, First: aprilFirst, Last: aprilFirst + 86_399_999}},
	`{"day":"2031-04-01T00:00:00Z"}`:            {Day: model.Period{Set: true, First: aprilFirst, Last: aprilFirst}},
	`{"until":null}`:                            {Until: model.Patch[base.Time]{Given: true}},
	`{"until":"2031-03-31 19:00:00.000-05:00"}`: {Until: model.Patch[base.Time]{Given: true, Value: new(aprilFirst)}},
}

var refusedBodies = map[string]string{
	`[]`:                       "body must be a JSON object",
	`null`:                     "body must be a JSON object",
	`name=x`:                   "body must be a JSON object",
	`{,}`:                      "body is not valid JSON at line 1, column 2",
	`{"name":"é",,}`:           "body is not valid JSON at line 1, column 13",
	`{"entries":[,]}`:          "body is not valid JSON",
	`{"name":,}`:               "body is not valid JSON",
	"{\n'name':'x'}":           "body is not valid JSON at line 2, column 1",
	`{"name":"x"`:              "body is not valid JSON",
	`{"name":"x"}{"name":"y"}`: "body is not valid JSON",
	`{"name":"\ud83d"}`:        "body is not valid JSON",
	"{\"name\":\"Zo\xeb\"}":    "body must be UTF-8 or UTF-16 text",
	"\xff\xfe{\x00}":           "half a character",

	`{"name":"a","n\u0061me":"a"}`:         "name is a repeated key",
	`{"entries":[{},{"ids":[],"ids":[]}]}`: "entries[1].ids is a repeated key",
	`{"Name":"x"}`:                         "Name is an unknown field; the fields are name, count, ratio, flag, at, day, until, entries",
	`{"entries":[{"id":"a"}]}`:             "entries[0].id is an unknown field; the fields are type, ids",

	`{"name":7}`:                    "name must be a string",
	`{"name":["x"]}`:                "name must be a single value",
	`{"count":"7"}`:                 "count must be a whole number",
	`{"count":1.5}`:                 "count must be a whole number",
	`{"count":9223372036854775808}`: "count must be a whole number",
	`{"ratio":1e999}`:               "ratio must be a number",
	`{"flag":"yes"}`:                "flag must be true or false",
	`{"entries":{}}`:                "entries must be a list",
	`{"entries":["a"]}`:             "entries[0] must be an object",
	`{"entries":[{"ids":[1]}]}`:     "entries[0].ids[0] must be a string",
	`{"at":true}`:                   "at must be a time",
	`{"until":""}`:                  "until must be a time",
	`{"until":"2031-04-01"}`:        "until is missing its time zone",
	`{"day":"2031-04-01T09:00:00"}`: "day is missing its time zone",

	`{"name":` + strings.Repeat("[", 32): "at most 32 levels",
}

func decode(body string, unknown lenient.Unknown) (got sample, err error) {
	err = lenient.Decode([]byte(body), &got, unknown)
	return got, err
}

func TestDecodeReadsWhatHasOneMeaningInEveryEncoding(t *testing.T) {
	for body, want := range readableBodies {
		got, err := decode(body, lenient.RefuseUnknown)
		assert.NoError(t, err, body)
		assert.Equal(t, want, got, body)
		for name, encoding := range encodings {
			encoded, err := encoding.NewEncoder().String(body)
			require.NoError(t, err)
			got, err := decode(encoded, lenient.RefuseUnknown)
			assert.NoError(t, err, "%s in %s", body, name)
			assert.Equal(t, want, got, "%s in %s", body, name)

			streamed, err := io.ReadAll(lenient.NewReader(iotest.OneByteReader(strings.NewReader(encoded))))
			assert.NoError(t, err)
			assert.Equal(t, body, string(streamed), name)
		}
	}
}

func TestDecodeNamesTheFieldAndWhatWouldBeRight(t *testing.T) {
	for body, want := range refusedBodies {
		_, err := decode(body, lenient.RefuseUnknown)
		assert.ErrorContains(t, err, want, body)
	}
}

func TestAHostIsForgivenUnknownFieldsAndHalfCharactersOnly(t *testing.T) {
	got, err := decode(`{"name":"x\ud83d","note":{"at":"never","big":1e999}}`, lenient.DropUnknown)
	assert.NoError(t, err)
	assert.Equal(t, sample{Name: "x\uFFFD"}, got)

	_, err = decode("{\"name\":\"Zo\xeb\"}", lenient.DropUnknown)
	assert.ErrorContains(t, err, "UTF-8")

	_, err = decode(`{"note":1,"note":2}`, lenient.DropUnknown)
	assert.ErrorContains(t, err, "note is a repeated key")
}

func FuzzDecode(f *testing.F) {
	for body := range readableBodies {
		f.Add(body)
	}
	for body := range refusedBodies {
		f.Add(body)
	}
	f.Fuzz(func(t *testing.T, body string) {
		dropped, dropErr := decode(body, lenient.DropUnknown)
		got, err := decode(body, lenient.RefuseUnknown)
		for _, refusal := range []error{dropErr, err} {
			if refusal != nil {
				require.Equal(t, base.CodeValidationFailed, base.ErrorOf(refusal).Code, refusal)
			}
		}
		if err != nil {
			return
		}
		require.NoError(t, dropErr)
		require.Equal(t, got, dropped)
		if !jsontext.Value(body).IsValid() {
			return
		}

		var standard struct {
			Name any `json:"name"`
		}
		require.NoError(t, json.Unmarshal([]byte(body), &standard))
		name, _ := standard.Name.(string)
		require.Equal(t, name, got.Name, "what a strict decoder reads")
		for name, encoding := range encodings {
			encoded, err := encoding.NewEncoder().String(body)
			require.NoError(t, err)
			again, err := decode(encoded, lenient.RefuseUnknown)
			require.NoError(t, err, name)
			require.Equal(t, got, again, name)
		}
	})
}
