package content

import (
	"slices"
	"strings"
)

// languageCodes are for a host that names a language in one field and gives its code in another.
var languageCodes = [][2]string{
	{"arabic", "ar"}, {"bengali", "bn"}, {"chinese", "zh"}, {"czech", "cs"}, {"danish", "da"}, {"dutch", "nl"},
	{"english", "en"}, {"finnish", "fi"}, {"french", "fr"}, {"german", "de"}, {"greek", "el"}, {"hebrew", "he"},
	{"hindi", "hi"}, {"hungarian", "hu"}, {"indonesian", "id"}, {"italian", "it"}, {"japanese", "ja"}, {"korean", "ko"},
	{"persian", "fa"}, {"polish", "pl"}, {"portuguese", "pt"}, {"romanian", "ro"}, {"russian", "ru"}, {"spanish", "es"},
	{"swedish", "sv"}, {"thai", "th"}, {"turkish", "tr"}, {"ukrainian", "uk"}, {"urdu", "ur"}, {"vietnamese", "vi"},
}

// languagesDiffer reports whether two languages are known to differ, ignoring regions. It is false for a code and
// a name that languageCodes lacks, which cannot be compared.
func languagesDiffer(a, b string) bool {
	a, b = bareLanguage(a), bareLanguage(b)
	return comparableAndUnequal(a, b) || comparableAndUnequal(codeOf(a), codeOf(b))
}

// comparableAndUnequal compares only like with like: two codes of the same length, or two names.
func comparableAndUnequal(a, b string) bool {
	return (len(a) == len(b) || min(len(a), len(b)) > len("spa")) && a != b
}

func sameLanguage(a, b string) bool { return codeOf(bareLanguage(a)) == codeOf(bareLanguage(b)) }

func bareLanguage(tag string) string {
	return strings.ToLower(strings.TrimSpace(tag[:strings.IndexAny(tag+"-", "-_")]))
}

func codeOf(language string) string {
	if i := slices.IndexFunc(languageCodes, func(entry [2]string) bool { return entry[0] == language }); i >= 0 {
		return languageCodes[i][1]
	}
	return language
}

// scriptsDiffer holds for such tags as zh-Hans and zh-Hant.
func scriptsDiffer(a, b string) bool {
	script := func(tag string) string {
		if parts := strings.Split(strings.ReplaceAll(tag, "_", "-"), "-"); len(parts) > 1 && len(parts[1]) == len("Hans") {
			return strings.ToLower(parts[1])
		}
		return ""
	}
	return script(a) != "" && script(b) != "" && script(a) != script(b)
}
