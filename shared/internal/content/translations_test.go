package content

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/shared/internal/base"
)

func TestTranslations(t *testing.T) {
	original := func(language string) AudioModel {
		return AudioModel{ID: "orig", Language: language, Original: new(true)}
	}
	text := func(audio base.MediaID, language, value string) TextModel {
		return TextModel{AudioID: audio, Language: language, Value: value, Timecodes: []Timecode{{Text: value}}}
	}
	summary := func(language, value string) TextModel {
		return TextModel{Type: SummaryText, Language: language, Value: value}
	}
	for name, c := range map[string]struct {
		recordings []AudioModel
		texts      []TextModel
		// want gives the original and then each translation: recordings, transcript, timecodes, summary.
		want []string
	}{
		"a copy is no translation": {
			[]AudioModel{{ID: "copy", Language: "en-GB"}, original("english"), {ID: "bare"}}, []TextModel{text("", "en", "hello")},
			[]string{"[orig copy bare] hello 1 "},
		},
		"pairs in any order": {
			[]AudioModel{{ID: "b"}, original("en"), {ID: "c", Language: "es"}},
			[]TextModel{text("b", "es", "hola"), summary("es", "resumen"), text("orig", "en", "hello"), summary("en", "gist")},
			[]string{"[orig] hello 1 gist", "es [b c] hola 1 resumen"},
		},
		"languages by name in recordings and by code in texts": {
			[]AudioModel{original("english"), {ID: "b", Language: "spanish"}}, []TextModel{text("orig", "en", "hello"), text("b", "es", "hola")},
			[]string{"[orig] hello 1 ", "spanish [b] hola 1 "},
		},
		"only written": {
			[]AudioModel{original("en")}, []TextModel{text("", "en", "hello"), text("dropped", "fr", "salut"), text("orig", "de", "hallo"), text("", "it", " ")},
			[]string{"[orig] hello 1 ", "fr [orig] salut 0 ", "de [orig] hallo 1 "},
		},
		"names and codes mixed": {
			[]AudioModel{original("english"), {ID: "b", Language: "es"}}, []TextModel{text("", "", "hello"), text("", "Spanish", "hola"), text("", "fr", "salut")},
			[]string{"[orig] hello 1 ", "es [b] hola 1 ", "fr [orig] salut 1 "},
		},
		"a translation that comes first": {
			[]AudioModel{original("en")}, []TextModel{text("orig", "es", "hola"), text("", "en", "hello")},
			[]string{"[orig] hola 1 ", "en [orig] hello 1 "},
		},
		"another script": {
			nil, []TextModel{text("", "zh-Hans", "汉"), text("", "zh-Hant", "漢")}, []string{"[] 汉 1 ", "zh-Hant [] 漢 1 "},
		},
		"only spoken": {
			[]AudioModel{original("en"), {ID: "b", Language: "es"}}, []TextModel{text("", "en", "hello")},
			[]string{"[orig] hello 1 ", "es [b]  0 "},
		},
		"two scripts of one language, and no recording": {
			nil, []TextModel{text("", "", "hello"), text("", "zh-Hans", "汉"), text("", "zh-Hant", "漢")},
			[]string{"[] hello 1 ", "zh-Hans [] 汉 1 ", "zh-Hant [] 漢 1 "},
		},
	} {
		describe := func(content *Content) string {
			var ids []base.MediaID
			for _, audio := range content.Recordings() {
				ids = append(ids, audio.ID)
			}
			return fmt.Sprintf("%v %s %d %s", ids, content.Transcript().Value, len(content.Transcript().Timecodes), content.Summary())
		}
		content := &Content{AudioModels: c.recordings, TextModels: c.texts}
		got := []string{describe(content)}
		for _, language := range content.Translations() {
			got = append(got, language+" "+describe(content.Translated(language)))
		}
		assert.Equal(t, c.want, got, name)
	}
}
