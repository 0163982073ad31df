package page

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/spoken"
)

// moment is written in UTC. The script rewrites it in the reader's own zone.
type moment base.Time

func (m moment) ISO() string  { return base.Time(m).String() }
func (m moment) Date() string { return base.Time(m).Std().Format("2 Jan 2006") }
func (m moment) DateAndTime() string {
	return base.Time(m).Std().Format("2 Jan 2006, 15:04 MST")
}

// initials are those of a name's first and last words.
func initials(name string) string {
	var letters []string
	for word := range strings.FieldsSeq(name) {
		if first, size := utf8.DecodeRuneInString(word); unicode.IsLetter(first) {
			marks := len(word) - size - len(strings.TrimLeftFunc(word[size:], unicode.IsMark))
			letters = append(letters, strings.ToUpper(word[:size+marks]))
		}
	}
	if len(letters) > 2 {
		letters = []string{letters[0], letters[len(letters)-1]}
	}
	if strings.ContainsFunc(name, func(r rune) bool { return unicode.Is(unicode.Arabic, r) }) {
		return strings.Join(letters, "\u200c") // or they would join into a word
	}
	return strings.Join(letters, "")
}

// direction returns a text's dir attribute. It is "auto", which goes by the first letter, except for a mostly
// right-to-left text that starts with a left-to-right letter, as Arabic or Hebrew does after a Latin name.
func direction(text string) string {
	const sample = 2000 // bytes
	balance, startsLeft := 0, false
	for _, r := range text[:min(len(text), sample)] {
		switch {
		case !unicode.IsLetter(r):
		case r > unicode.MaxLatin1 && unicode.In(r, unicode.Arabic, unicode.Hebrew, unicode.Syriac, unicode.Thaana, unicode.Nko):
			if !startsLeft {
				return "auto"
			}
			balance++
		default:
			startsLeft = true
			balance--
		}
	}
	if balance > 0 {
		return "rtl"
	}
	return "auto"
}

// languageTag returns "" for what is neither a language's English name nor shaped like a BCP 47 tag.
func languageTag(language string) string {
	const longest = 35
	if tag := spoken.LanguageTag(language); tag != "" {
		return tag
	}
	tag := strings.ReplaceAll(language, "_", "-")
	primary, _, _ := strings.Cut(tag, "-")
	stray := func(r rune) bool {
		return r > unicode.MaxASCII || r != '-' && !unicode.IsLetter(r) && !unicode.IsDigit(r)
	}
	if len(primary) < 2 || len(primary) > 3 || len(tag) > longest || strings.ContainsFunc(tag, stray) {
		return ""
	}
	return tag
}
