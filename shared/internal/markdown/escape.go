package markdown

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Each of these writes a user's text so that CommonMark and GitHub's extensions show it as it was typed.

// Line joins its lines, for a heading or an entry of a list.
func Line(text string) string {
	return escapeLine(strings.Join(strings.FieldsFunc(text, endsLine), " "))
}

// lines keeps its lines, in one paragraph.
func lines(text string) string {
	var kept []string
	for line := range strings.FieldsFuncSeq(text, endsLine) {
		if line = escapeLine(line); line != "" {
			kept = append(kept, line)
		}
	}
	return strings.Join(kept, "\n")
}

// paragraphs keeps its paragraphs too.
func paragraphs(text string) string {
	var kept []string
	for paragraph := range strings.SplitSeq(strings.ReplaceAll(text, "\r\n", "\n"), "\n\n") {
		if paragraph = lines(paragraph); paragraph != "" {
			kept = append(kept, paragraph)
		}
	}
	return strings.Join(kept, "\n\n")
}

func endsLine(r rune) bool {
	return r >= '\n' && r <= '\r' || r == '\u0085' || r == '\u2028' || r == '\u2029'
}

// escapeLine drops indentation, which would make code, and control characters, which could work a terminal.
func escapeLine(line string) string {
	line = strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\t' {
			return -1
		}
		return r
	}, line))
	var escaped strings.Builder
	escaped.Grow(len(line))
	mark := blockMark(line)
	for at := 0; at < len(line); {
		// An address goes in a code span, where it stays whole and no renderer makes a link of it.
		address, end := addressAt(line, at)
		if address != "" {
			escaped.WriteString("`" + address + "`")
		}
		for at += len(address); at < end; at++ {
			switch {
			case line[at] == '<':
				escaped.WriteString("&lt;")
				continue
			case at == mark, isInlineMark(line, at):
				escaped.WriteByte('\\')
			}
			escaped.WriteByte(line[at])
		}
	}
	return escaped.String()
}

// blockMark is where a line has the byte that could make it a list, a quotation, an underline or a table's rule, or -1.
func blockMark(line string) int {
	rest := strings.TrimLeft(line, "0123456789")
	switch digits := len(line) - len(rest); {
	case rest == "":
	case digits == 0 && strings.ContainsAny(rest[:1], "-+>=|:"):
		return 0
	case digits > 0 && strings.ContainsAny(rest[:1], ".)") && (len(rest) == 1 || rest[1] == ' ' || rest[1] == '\t'):
		return digits
	}
	return -1
}

func isInlineMark(line string, at int) bool {
	const longestEntity = 33
	switch line[at] {
	case '\\', '`', '*', '[', ']', '~', '#':
		return true
	case '_':
		return at == 0 || at == len(line)-1 || !isAlphanumeric(rune(line[at-1])) || !isAlphanumeric(rune(line[at+1]))
	case '&':
		name, _, closed := strings.Cut(line[at+1:min(len(line), at+1+longestEntity)], ";")
		return closed && !strings.Contains(name, " ")
	}
	return false
}

// addressAt finds where the run of an address's characters that starts at a byte ends, or else where that byte does.
// If the run is a web or an email address it returns that too, without any punctuation that follows it.
func addressAt(line string, at int) (address string, end int) {
	rest := strings.TrimLeftFunc(line[at:], inAddress)
	run := line[at : len(line)-len(rest)]
	_, domain, _ := strings.Cut(run, "@")
	switch {
	case strings.Contains(run, "://"), strings.Contains(run, ".") && strings.Contains(strings.ToLower(run), "www."):
		if strings.Contains(strings.Replace(run, "://", "", 1), "/") {
			rest = strings.TrimLeftFunc(rest, inPath)
		}
	case !strings.Contains(domain, "."):
		return "", at + max(len(run), 1)
	}
	end = len(line) - len(rest)
	address = strings.TrimRight(line[at:end], ".,;:?!'*")
	if strings.Count(address, ")") > strings.Count(address, "(") {
		address = strings.TrimRight(address, ").,;:?!'*")
	}
	return address, end
}

func inAddress(r rune) bool { return isAlphanumeric(r) || strings.ContainsRune("-._~:/?#@$&+,;=%", r) }

func inPath(r rune) bool {
	return inAddress(r) || strings.ContainsRune("!'()*", r) || unicode.In(r, unicode.Letter, unicode.Mark, unicode.Digit)
}

func isAlphanumeric(r rune) bool {
	return r < utf8.RuneSelf && (unicode.IsLetter(r) || unicode.IsDigit(r))
}
