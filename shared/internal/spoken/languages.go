package spoken

import (
	"strings"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
)

// LanguageTag gives the BCP 47 tag of a language's English name in any case, or "". It passes over what
// follows in brackets, as in "English (US)".
func LanguageTag(name string) string {
	name, _, _ = strings.Cut(name, "(")
	name = strings.TrimSpace(strings.ReplaceAll(strings.ReplaceAll(name, "_", " "), "-", " "))
	for _, language := range &languages {
		if strings.EqualFold(language.name, name) {
			return language.tag
		}
	}
	return ""
}

// languages has every name that Whisper writes or takes, and a few more.
var languages = [...]struct{ name, tag string }{
	{"afrikaans", "af"}, {"albanian", "sq"}, {"amharic", "am"}, {"arabic", "ar"}, {"armenian", "hy"}, {"assamese", "as"},
	{"azerbaijani", "az"}, {"bashkir", "ba"}, {"basque", "eu"}, {"belarusian", "be"}, {"bengali", "bn"}, {"bosnian", "bs"},
	{"breton", "br"}, {"bulgarian", "bg"}, {"burmese", "my"}, {"cantonese", "yue"}, {"castilian", "es"}, {"catalan", "ca"},
	{"chinese", "zh"}, {"croatian", "hr"}, {"czech", "cs"}, {"danish", "da"}, {"dutch", "nl"}, {"english", "en"},
	{"estonian", "et"}, {"faroese", "fo"}, {"farsi", "fa"}, {"filipino", "fil"}, {"finnish", "fi"}, {"flemish", "nl"},
	{"french", "fr"}, {"galician", "gl"}, {"georgian", "ka"}, {"german", "de"}, {"greek", "el"}, {"gujarati", "gu"},
	{"haitian", "ht"}, {"haitian creole", "ht"}, {"hausa", "ha"}, {"hawaiian", "haw"}, {"hebrew", "he"}, {"hindi", "hi"},
	{"hungarian", "hu"}, {"icelandic", "is"}, {"indonesian", "id"}, {"irish", "ga"}, {"italian", "it"}, {"japanese", "ja"},
	{"javanese", "jv"}, {"kannada", "kn"}, {"kazakh", "kk"}, {"khmer", "km"}, {"korean", "ko"}, {"lao", "lo"},
	{"latin", "la"}, {"latvian", "lv"}, {"letzeburgesch", "lb"}, {"lingala", "ln"}, {"lithuanian", "lt"},
	{"luxembourgish", "lb"}, {"macedonian", "mk"}, {"malagasy", "mg"}, {"malay", "ms"}, {"malayalam", "ml"},
	{"maltese", "mt"}, {"mandarin", "zh"}, {"maori", "mi"}, {"marathi", "mr"}, {"moldavian", "ro"}, {"moldovan", "ro"},
	{"mongolian", "mn"}, {"myanmar", "my"}, {"nepali", "ne"}, {"norwegian", "no"}, {"nynorsk", "nn"}, {"occitan", "oc"},
	{"panjabi", "pa"}, {"pashto", "ps"}, {"persian", "fa"}, {"polish", "pl"}, {"portuguese", "pt"}, {"punjabi", "pa"},
	{"pushto", "ps"}, {"romanian", "ro"}, {"russian", "ru"}, {"sanskrit", "sa"}, {"serbian", "sr"}, {"shona", "sn"},
	{"sindhi", "sd"}, {"sinhala", "si"}, {"sinhalese", "si"}, {"slovak", "sk"}, {"slovenian", "sl"}, {"somali", "so"},
	{"spanish", "es"}, {"sundanese", "su"}, {"swahili", "sw"}, {"swedish", "sv"}, {"tagalog", "tl"}, {"tajik", "tg"},
	{"tamil", "ta"}, {"tatar", "tt"}, {"telugu", "te"}, {"thai", "th"}, {"tibetan", "bo"}, {"turkish", "tr"},
	{"turkmen", "tk"}, {"ukrainian", "uk"}, {"urdu", "ur"}, {"uzbek", "uz"}, {"valencian", "ca"}, {"vietnamese", "vi"},
	{"welsh", "cy"}, {"yiddish", "yi"}, {"yoruba", "yo"}, {"zulu", "zu"},
}

// InLanguage returns the translation that an address asks for, and its name. Failing that it returns the original and "".
func InLanguage(original *content.Content, asked string) (*content.Content, string) {
	if asked == "" {
		return original, ""
	}
	for _, name := range original.Translations() {
		if strings.EqualFold(name, asked) || strings.EqualFold(name, base.TrimPasted(asked)) {
			return original.Translated(name), name
		}
	}
	return original, ""
}
