package markdown

import (
	"strings"
	"unicode/utf8"
)

// Start returns as much of a document as the budget pays for. It ends with a paragraph, a line or a word if that
// keeps at least half. A byte costs at least 1 as JSON writes it, and no tokenizer makes more tokens than there are
// bytes. Only small Latin letters and spaces cost so little: any other byte costs 2, as tokens of those are shorter.
func Start(document string, budget int) string {
	end, outsideMarks := 0, 0
	escaping, inCode := false, false
	for at, r := range document {
		if !escaping && !inCode {
			outsideMarks = at
		}
		if end, budget = at, budget-costOf(r); budget < 0 {
			break
		}
		if r == '`' && !escaping {
			inCode = !inCode
		}
		escaping = r == '\\' && !escaping
	}
	if budget >= 0 {
		return document
	}
	for _, gap := range []string{"\n\n", "\n", " "} {
		if at := strings.LastIndex(document[:end], gap); at > end/2 {
			return document[:at+len(gap)]
		}
	}
	if outsideMarks > 0 { // so that the next part does not start with a mark that has lost its escape
		end = outsideMarks
	}
	return document[:end]
}

func costOf(r rune) int {
	switch {
	case r == ' ', r >= 'a' && r <= 'z':
		return 1
	case r == '"', r == '\\', r < ' ':
		return 2 * len(`\n`)
	}
	return 2 * utf8.RuneLen(r)
}
