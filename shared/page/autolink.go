package page

import (
	"net/url"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"mvdan.cc/xurls/v2"
)

// run is some text, and the web address that follows it, if any.
type run struct{ Text, URL string }

// autolink cuts a text at its web addresses, and keeps every character.
func autolink(text string) (runs []run) {
	done := 0
	for from := 0; ; {
		colon := strings.Index(text[from:], "://")
		if colon < 0 {
			return append(runs, run{Text: text[done:]})
		}
		start, end := from+colon-len("http"), from+colon+len("://")
		if start > done && schemeLength(text[start:]) == 0 {
			start--
		}
		if from = end; start < done || schemeLength(text[start:]) == 0 {
			continue
		}
		authority := authorityLength(text[end:])
		if authority == 0 {
			continue
		}
		end += authority
		path, read := pathLength(text[end:])
		from = end + read // nothing is read twice, which keeps the time linear
		if address := text[start : end+path]; webHost(address) != "" {
			runs, done = append(runs, run{text[done:start], address}), end+path
		}
	}
}

func schemeLength(text string) int {
	for _, scheme := range []string{"https://", "http://"} {
		if len(text) >= len(scheme) && strings.EqualFold(text[:len(scheme)], scheme) {
			return len(scheme)
		}
	}
	return 0
}

// authorityLength measures the user, host and port that start a text. It is zero if there is no host.
func authorityLength(text string) int {
	start := 0
	if user := asciiLength(text, "-._~%+:"); strings.HasPrefix(text[user:], "@") {
		start = user + 1
	}
	end := start + hostLength(text[start:])
	if end == start {
		return 0
	}
	if port, found := strings.CutPrefix(text[end:], ":"); found {
		if rest := strings.TrimLeft(port, digits); rest != port {
			return len(text) - len(rest)
		}
	}
	return end
}

// hostLength measures a host, which text in another script may follow with no space between.
func hostLength(text string) int {
	if inner, found := strings.CutPrefix(text, "["); found {
		if length := asciiLength(inner, ":."); strings.HasPrefix(inner[length:], "]") {
			return length + len("[]")
		}
	}
	for i, r := range text {
		if !isWordPart(text[i:]) && !strings.ContainsRune(".-_", r) || schemeLength(text[i:]) > 0 {
			text = text[:i]
			break
		}
	}
	text, _, _ = strings.Cut(text, "..")
	text = strings.TrimRight(text, ".-_")
	const longest = 253 * utf8.UTFMax
	for start := 0; start < min(len(text), longest); {
		label, _, more := strings.Cut(text[start:], ".")
		ascii := label[:asciiLength(label, "-_")]
		next, _ := utf8.DecodeRuneInString(label[len(ascii):])
		accented := unicode.In(next, unicode.Latin, unicode.Inherited)
		switch {
		case ascii == label:
		case ascii == "" && !more: // only a list can tell where such a top-level domain ends
			return len(strings.TrimRight(text[:start+topLevelLength(label)], "."))
		case !more && (start > 0 || !accented), start > 0 && !accented && couldEndHost(ascii):
			return len(strings.TrimRight(text[:start+len(ascii)], "-_"))
		}
		start += len(label) + 1
	}
	if len(text) > longest {
		return 0
	}
	return len(text)
}

// topLevelLength measures the longest top-level domain that starts a label.
func topLevelLength(label string) int {
	const longest = 63
	for length := min(len(label), longest); length > 0; length-- {
		if isTopLevel(label[:length]) {
			return length
		}
	}
	return 0
}

func isTopLevel(label string) bool {
	_, found := slices.BinarySearch(xurls.TLDs, strings.ToLower(label))
	return found
}

func couldEndHost(label string) bool {
	return label != "" && strings.Trim(label, digits) == "" || isTopLevel(label)
}

// pathLength measures the path, query and fragment that start a text, and tells how far it read.
func pathLength(text string) (length, read int) {
	if text == "" || !strings.ContainsAny(text[:1], "/?#") {
		return 0, 0
	}
	var previous rune
	depth, holdsAddress := 0, false
	for read < len(text) {
		r, size := utf8.DecodeRuneInString(text[read:])
		if schemeLength(text[read:]) > 0 {
			// An address is part of this one as a parameter or a path, or in a list that is a parameter.
			if separated := previous > unicode.MaxASCII || strings.ContainsRune(",;|([{'.!", previous); separated && !holdsAddress {
				break
			}
			holdsAddress = holdsAddress || previous == '='
		}
		if strings.ContainsRune("([{", r) {
			depth++
		} else if strings.ContainsRune(")]}", r) {
			depth--
		}
		if depth < 0 || !continuesPath(previous, text[read:]) {
			break
		}
		// An address ends neither inside brackets nor in a sentence's punctuation.
		if previous, read = r, read+size; depth == 0 && !strings.ContainsRune(".,;:!?'*|^", r) {
			length = read
		}
	}
	return length, read
}

// continuesPath reports whether the first character of a text belongs to the path before it.
func continuesPath(previous rune, text string) bool {
	r, size := utf8.DecodeRuneInString(text)
	next, _ := utf8.DecodeRuneInString(text[size:])
	switch {
	case next == emojiStyle:
		return false
	case r <= unicode.MaxASCII:
		return r > ' ' && !strings.ContainsRune("\"<>\\`\x7f", r)
	case r == '・': // it joins a foreign name, and otherwise sets items apart
		return previous > unicode.MaxASCII && unicode.Is(unicode.Katakana, next)
	case strings.ContainsRune("\u200c\u200d·׳״་", r): // these stand inside words in Persian, Sinhala, Chinese, Hebrew and Tibetan
		return previous > unicode.MaxASCII && unicode.IsLetter(next)
	}
	return isWordPart(text) || unicode.Is(unicode.Sc, r)
}

const (
	digits     = "0123456789"
	emojiStyle = '\ufe0f' // makes an emoji of the character before it, even a digit
)

// isWordPart reports whether a text starts with a letter, a mark or a digit, in any script.
func isWordPart(text string) bool {
	r, size := utf8.DecodeRuneInString(text)
	return unicode.In(r, unicode.L, unicode.Mn, unicode.Mc, unicode.Nd, unicode.Nl) && !strings.HasPrefix(text[size:], string(emojiStyle))
}

// asciiLength measures the ASCII letters and digits, and the other given characters, that start a text.
func asciiLength(text, others string) int {
	return len(text) - len(strings.TrimLeftFunc(text, func(r rune) bool { return isAlphanumeric(r) || strings.ContainsRune(others, r) }))
}

func isAlphanumeric(r rune) bool {
	return r <= unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r))
}

// webHost returns "" for anything but an http or https address.
func webHost(address string) string {
	// Browsers take a stray percent sign, which Go does not.
	parsed, err := url.Parse(strings.ReplaceAll(strings.TrimSpace(address), "%", "%25"))
	if err != nil || parsed.Scheme != "https" && parsed.Scheme != "http" {
		return ""
	}
	return parsed.Host
}
