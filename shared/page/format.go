package page

import (
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/spoken"
)

// moment is written in UTC. The script rewrites it in the reader's own zone.
type moment base.Time

func (m moment) ISO() string  { return base.Time(m).String() }
func (m moment) Date() string { return base.Time(m).Std().Format("2 Jan 2006") }
func (m moment) DateAndTime() string {
	return base.Time(m).Std().Format("2 Jan 2006, 15:04 MST")
}

// offset is a place in a recording, or its length, in whole milliseconds.
type offset int64

// offsetOf brings any number that a host sent within what a recording can be.
func offsetOf(millis content.Millis) offset {
	const longest = content.Millis(1000 * time.Hour / time.Millisecond)
	return offset(min(max(0, millis), longest))
}

// Clock writes 1:05 or 2:01:05.
func (o offset) Clock() string {
	seconds := o / 1000
	if seconds < 3600 {
		return fmt.Sprintf("%d:%02d", seconds/60, seconds%60)
	}
	return fmt.Sprintf("%d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)
}

func (o offset) seconds() string { return strconv.FormatFloat(float64(o)/1000, 'f', -1, 64) }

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

func fileSize(bytes int64) string {
	if bytes < 1000 {
		return fmt.Sprintf("%d B", bytes)
	}
	const prefixes = "KMGTPE"
	size, prefix := float64(bytes)/1000, 0
	for ; size >= 999.5; prefix++ {
		size /= 1000
	}
	if size < 9.95 {
		return fmt.Sprintf("%.1f %cB", size, prefixes[prefix])
	}
	return fmt.Sprintf("%.0f %cB", size, prefixes[prefix])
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
