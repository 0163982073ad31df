package guard

import (
	"regexp"
	"strings"
	"sync"
	"unicode"
)

// lazily compiles a pattern on first use, since every function links this package and would pay for it at a cold start.

func lazily(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

type matcher func(string) bool

func pattern(expression string) matcher {
	compiled := lazily(expression)
	return func(text string) bool { return compiled().MatchString(text) }
}

var (
	wordStart = lazily(`(\p{Ll})(\p{Lu})`)
	wordGaps  = strings.NewReplacer("_", " ", "-", " ", "\u00a0", " ", ".", " . ")
	// typeSuffix says how a value is written, and not what it means.
	typeSuffix = lazily(`( ?(flag|flg|yn|ind|bool|ms|millis|utc|epoch|unix|iso|cd|code))+$`)
	// These split a name that has lost its capitals, as isClosed and endedAt do in Postgres.
	foldedStart = lazily(`\b(is|has|not)(\pL)`)
	foldedEnd   = lazily(`(\pL)(at|on|date|time)$`)
)

// spellingsOf gives a path in lower-case words. The first is "settings . expires at ms" for both
// settings.expiresAtMs and Settings.expires_at_ms, and the others are further readings of that.
func spellingsOf(path string) []string {
	dotted := strings.Join(strings.Fields(wordGaps.Replace(strings.ToLower(wordStart().ReplaceAllString(path, "$1 $2")))), " ")
	untyped := typeSuffix().ReplaceAllString(dotted, "")
	unfolded := foldedEnd().ReplaceAllString(foldedStart().ReplaceAllString(untyped, "$1 $2"), "$1 $2")
	return []string{dotted, untyped, unfolded, strings.ReplaceAll(dotted, " . ", " "), strings.ReplaceAll(unfolded, " . ", " ")}
}

// bareName is the same for user_id, userId and "User ID".
func bareName(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// IsWord compares a value with an enum's constant, ignoring case and surrounding spaces as validation does.
func IsWord[Word ~string](sent, word Word) bool {
	return strings.EqualFold(strings.TrimSpace(string(sent)), string(word))
}
