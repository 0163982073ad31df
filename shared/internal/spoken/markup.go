package spoken

import (
	"html"
	"strings"
)

// longestMarkup bounds the search for the end of a tag or an entity, which keeps the work linear.
const longestMarkup = 200

// turn is what one voice says in a cue. The voice is "" if the cue does not name it.
type turn struct{ voice, words string }

// turnsOf splits a cue by voice and removes its markup. Text that only looks like markup, such as <inaudible> or a < b, stays.
func turnsOf(payload string) (turns []turn) {
	var words strings.Builder
	voice, inReading := "", false
	endTurn := func() {
		if strings.TrimSpace(words.String()) != "" {
			turns = append(turns, turn{voice, unescape(words.String())})
		}
		words.Reset()
	}
	for payload != "" {
		name, annotation, length := tagAt(payload)
		switch name {
		case "":
			if length = 1; !inReading {
				words.WriteByte(payload[0])
			}
		case "v":
			endTurn()
			voice = strings.Join(strings.Fields(unescape(annotation)), " ")
		case "br":
			words.WriteByte('\n')
		case "rt", "/rt", "/ruby": // a ruby's reading only repeats its word
			inReading = name == "rt"
		}
		payload = payload[length:]
	}
	endTurn()
	return turns
}

// tagAt reads the tag that a text starts with. Its name is "" if there is none.
func tagAt(text string) (name, annotation string, length int) {
	text = text[:min(len(text), longestMarkup)]
	if strings.HasPrefix(text, `{\`) { // SRT's position, as in {\an8}
		if end := strings.IndexByte(text, '}'); end >= 0 {
			return "position", "", end + 1
		}
	}
	if text[0] != '<' {
		return "", "", 0
	}
	inside, _, closed := strings.Cut(text[1:], ">")
	if !closed || strings.Contains(inside, "<") {
		return "", "", 0
	}
	length = len(inside) + len("<>")
	if _, isTime := readTime(inside); isTime {
		return "time", "", length
	}
	name, annotation, _ = strings.Cut(strings.Replace(strings.TrimRight(inside, " /"), "\t", " ", 1), " ")
	name, _, _ = strings.Cut(strings.ToLower(name), ".") // classes follow
	switch strings.TrimPrefix(name, "/") {
	case "v", "lang", "font":
		return name, annotation, length
	case "b", "i", "u", "c", "ruby", "rt", "br":
		if annotation == "" {
			return name, "", length
		}
	}
	return "", "", 0
}

// unescape decodes only entities that end in a semicolon, unlike HTML, so that &copy=1 in a URL is left alone.
func unescape(text string) string {
	var plain strings.Builder
	for {
		before, after, found := strings.Cut(text, "&")
		if plain.WriteString(before); !found {
			return plain.String()
		}
		end := strings.IndexAny(after[:min(len(after), longestMarkup)], "; &=")
		if end < 0 || after[end] != ';' {
			end = -1
		}
		plain.WriteString(html.UnescapeString("&" + after[:end+1]))
		text = after[end+1:]
	}
}
