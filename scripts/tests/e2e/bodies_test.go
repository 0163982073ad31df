package e2e

import (
	"cmp"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"

	"sharelinks/scripts/testbed"
)

func savedAs(encoding encoding.Encoding) func(string) string {
	return func(body string) string {
		indented := strings.NewReplacer(`{"`, "{\r\n    \"", `,"`, ",\r\n    \"", `":`, `":  `).Replace(body)
		saved, _ := encoding.NewEncoder().String(indented + "\r\n") // Unicode can hold any text
		return saved
	}
}

func rewriting(pattern, replacement string) func(string) string {
	return func(body string) string { return regexp.MustCompile(pattern).ReplaceAllString(body, replacement) }
}

func enumsIn(letterCase func(string) string) func(string) string {
	return func(body string) string {
		return regexp.MustCompile(`(type|status)":"\w+"`).ReplaceAllStringFunc(body, func(field string) string {
			name, value, _ := strings.Cut(field, `":"`)
			return name + `":"` + letterCase(value)
		})
	}
}

func TestABodyAsPeopleSendItDoesWhatTheCleanOneDoes(t *testing.T) {
	onEveryBodyRoute(t, func(t *testing.T, route *postOffice) {
		want := route.cleanEffect(t)
		edits := map[string]func(string) string{
			"UTF-16 LE, as PowerShell saves": savedAs(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
			"UTF-16 BE":                      savedAs(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
			"UTF-8 with a byte-order mark":   savedAs(unicode.UTF8BOM),
			"trailing commas":                rewriting(`([\]}])`, ",\n$1"),
			"capitalised enums":              enumsIn(func(value string) string { return strings.ToUpper(value[:1]) + value[1:] }),
			"enums in capitals":              enumsIn(strings.ToUpper),
			"repeated ids":                   rewriting(`ids":\[("[^"]+")`, `ids":[$1,$1`),
		}
		for _, nothing := range []string{"null", "[]"} {
			if len(route.absent) > 0 {
				edits[nothing+" for absent fields"] = withField(`"` + strings.Join(route.absent, `":`+nothing+`,"`) + `":` + nothing)
			}
		}
		for _, instant := range []string{`"2031-04-01 09:00:00+02:00"`, `"2031-03-31T21:30:00-09:30"`, "1932793200000"} {
			edits[instant] = rewriting(cleanInstant, instant)
		}
		if route.caller == "" {
			edits["a field of the host's own"] = withField(`"expires_at":"never"`)
		}
		for name, edit := range edits {
			if edit(route.body) != route.body {
				_, effect := route.send(route.client(), edit)
				assert.Equal(t, want, strings.Replace(effect, `,"ignored_fields":["expires_at"]`, "", 1), name)
			}
		}

		token := route.HostToken()
		if route.caller != "" {
			token = route.Token(route.caller)
		}
		for name, client := range map[string]testbed.Client{
			"no content type":           route.client(),
			"curl -d's content type":    route.client().Header("Content-Type", "application/x-www-form-urlencoded"),
			"a charset that is not so":  route.client().Header("Content-Type", "text/plain; charset=ISO-8859-1"),
			"bearer in lower case":      route.Anonymous().Header("authorization", "bearer "+token),
			"BEARER and a second space": route.Anonymous().Header("Authorization", "BEARER  "+token),
		} {
			_, effect := route.send(client, unedited)
			assert.Equal(t, want, effect, name)
		}
	})
}

func TestAnAmbiguousBodyIsRefusedWithItsCauseAndDoesNothing(t *testing.T) {
	onEveryBodyRoute(t, func(t *testing.T, route *postOffice) {
		refused := func(edit func(string) string, causes ...string) {
			t.Helper()
			reply, effect := route.send(route.client(), edit)
			message := reply.Want(400, "VALIDATION_FAILED").Text("message")
			for _, cause := range causes {
				assert.Contains(t, message, cause)
			}
			if route.witness != "" {
				assert.NotContains(t, effect, route.shows, message)
			}
		}
		firstField := strings.Split(route.body, `"`)[1]
		refused(func(body string) string { return `{"` + firstField + `":null,` + body[1:] }, firstField, "repeated key")
		refused(func(body string) string { return body[:len(body)-1] }, "not valid JSON", "line 1")
		refused(func(body string) string { return body + body }, "not valid JSON")
		refused(func(body string) string { return "'" + body + "'" }, "JSON object")
		refused(func(body string) string { return strings.Replace(body, `"`, "\"\xe9", 1) }, "UTF-8")

		if route.time != "" {
			for _, local := range []string{`"2031-04-01T09:00:00"`, `"2031-04-01 09:00"`} {
				refused(rewriting(cleanInstant, local), route.time, "time zone", "+02:00")
			}
			refused(rewriting(cleanInstant, "1932793200"), route.time, "seconds")
		}
		if route.time == "end_access_at" {
			refused(rewriting(cleanInstant, `"2031-04-01"`), route.time, "time zone")
		}
		if route.caller != "" {
			for _, name := range []string{"expires_at", "endAccessAt", strings.ToUpper(cmp.Or(route.time, firstField))} {
				refused(withField(`"`+name+`":`+cleanInstant), append([]string{name + " is an unknown field"}, route.fields...)...)
			}
		}
	})
}

func TestOnUpdateAnEmptyListKeepsWhatNullClears(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t)
	bed.PutMessage("m1", testbed.JSON{"creator_id": "author"})
	link := bed.As("author").Link("m1", testbed.JSON{"end_access_at": "2040-01-01T00:00:00Z", "password": "a long way round", "max_views": 3})

	update := func(nothing string) []any {
		body := strings.ReplaceAll(`{"access_type":"public","specified_access":?,"end_access_at":?,"password":?,"max_views":?}`, "?", nothing)
		share := bed.As("author").Put(bed.Path(link, "access"), body).Want(200).JSON()
		return []any{share["end_access_at"], share["has_password"], share["max_views"]}
	}
	assert.Equal(t, []any{"2040-01-01T00:00:00.000Z", true, 3.0}, update("[]"))
	assert.Equal(t, []any{nil, nil, nil}, update("null"))
}
