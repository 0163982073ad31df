package spoken

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"sharelinks/shared/internal/content"
)

const (
	signature = "WEBVTT"
	arrow     = "-->"
)

// cue is the lines of a file, with their markup, that are shown from start to end.
type cue struct {
	start, end content.Millis
	lines      []string
}

// readSubtitles returns the words of a WebVTT or SRT file and a timecode for each cue. ok is false for a text that
// does not start like such a file.
func readSubtitles(file string) (words string, timecodes []content.Timecode, ok bool) {
	file = strings.TrimLeft(file, "\ufeff \t\r\n")
	webVTT := startsWithWord(file, signature)
	if webVTT && file != signature && strings.TrimSpace(file) == signature { // a recogniser writes only the header for silence
		return "", nil, true
	}
	if !strings.Contains(file, arrow) {
		return "", nil, false
	}
	file = strings.ReplaceAll(strings.ReplaceAll(file, "\r\n", "\n"), "\r", "\n")
	if !webVTT && !startsAsSRT(file) {
		return "", nil, false
	}
	cues := cuesOf(file, webVTT)
	words, timecodes = transcribe(cues)
	return words, timecodes, len(cues) > 1 && (webVTT || words != "")
}

func startsWithWord(text, word string) bool {
	rest, found := strings.CutPrefix(text, word)
	return found && (rest == "" || strings.ContainsAny(rest[:1], " \t\r\n"))
}

// startsAsSRT requires a fraction of a second in the first time, so that a typed timetable is not taken for subtitles.
func startsAsSRT(file string) bool {
	line, rest, _ := strings.Cut(file, "\n")
	if isNumber(strings.TrimSpace(line)) {
		line, _, _ = strings.Cut(rest, "\n")
	}
	timing, ok := readTiming(line)
	start, _, _ := strings.Cut(line, arrow)
	return ok && timing.lines == nil && strings.ContainsAny(start, ".,")
}

// cuesOf splits a file into cues. A stray line joins the cue before it. The first cue returned has no times, and
// holds any stray lines from before the first real one.
func cuesOf(file string, webVTT bool) []cue {
	cues := []cue{{}}
	lines := strings.Split(file, "\n")
	numbered := isNumber(strings.TrimSpace(lines[0]))
	skipping, startsBlock := webVTT, false // the header is skipped as a comment is
	for i, line := range lines {
		line = strings.TrimSpace(line)
		last := &cues[len(cues)-1]
		timing, isTiming := readTiming(line)
		switch {
		case isTiming:
			cues, skipping = append(cues, timing), false
		case line == "":
			skipping = false
		case skipping:
		case (webVTT && startsBlock || numbered && isNumber(line)) && startsWithTiming(lines[i+1:]): // a cue's id
		case webVTT && startsBlock && holdsNoWords(line):
			skipping = true
		default:
			last.lines = append(last.lines, line)
		}
		startsBlock = line == ""
	}
	return cues
}

func holdsNoWords(block string) bool {
	return startsWithWord(block, "NOTE") || startsWithWord(block, signature) || block == "STYLE" || block == "REGION"
}

func startsWithTiming(lines []string) bool {
	if len(lines) == 0 {
		return false
	}
	_, ok := readTiming(lines[0])
	return ok
}

// readTiming reads "start --> end" and passes over settings, such as align:start. Anything else is words.
func readTiming(line string) (timing cue, ok bool) {
	from, rest, found := strings.Cut(line, arrow)
	if !found {
		return cue{}, false
	}
	start, startOK := readTime(strings.TrimSpace(from))
	fields := strings.Fields(rest)
	if !startOK || len(fields) == 0 {
		return cue{}, false
	}
	end, ok := readTime(fields[0])
	timing = cue{start: start, end: max(start, end)}
	if i := slices.IndexFunc(fields[1:], isNoSetting); i >= 0 {
		timing.lines = fields[1+i:]
	}
	return timing, ok
}

func isNoSetting(field string) bool {
	name, value, _ := strings.Cut(field, ":")
	return name == "" || value == ""
}

// readTime reads [hours:]minutes:seconds, with any fraction after a dot or a comma.
func readTime(text string) (time content.Millis, ok bool) {
	const longest = len("0000:00:00.0000000")
	if colons := strings.Count(text, ":"); colons < 1 || colons > 2 || len(text) > longest {
		return 0, false
	}
	clock, fraction, _ := strings.Cut(strings.Replace(text, ",", ".", 1), ".")
	for part := range strings.SplitSeq(clock, ":") {
		number, err := strconv.ParseUint(part, 10, 32)
		if err != nil {
			return 0, false
		}
		time = 60*time + content.Millis(number)
	}
	thousandths, err := strconv.ParseUint((fraction + "000")[:3], 10, 32)
	return 1000*time + content.Millis(thousandths), err == nil && isNumber(fraction+"0")
}

func isNumber(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// transcribe runs the cues together, since their lines end where the screen does. If there are several
// voices, each turn is a paragraph that starts with its name.
func transcribe(cues []cue) (words string, timecodes []content.Timecode) {
	turns, voices := make([][]turn, len(cues)), map[string]bool{}
	for i, cue := range cues {
		turns[i] = turnsOf(strings.Join(cue.lines, "\n"))
		for _, turn := range turns[i] {
			voices[turn.voice] = true
		}
	}
	delete(voices, "")
	var text strings.Builder
	speaking := ""
	for i, cue := range cues {
		from := text.Len()
		for _, turn := range turns[i] {
			if len(voices) > 1 && turn.voice != "" && turn.voice != speaking {
				text.WriteString("\n\n" + turn.voice + ":")
				speaking = turn.voice
			}
			for line := range strings.Lines(turn.words) {
				runOn(&text, strings.Join(strings.Fields(line), " "))
			}
		}
		if said := strings.TrimSpace(text.String()[from:]); said != "" {
			timecodes = append(timecodes, content.Timecode{Text: said, Start: cue.start, End: cue.end})
		}
	}
	return strings.TrimSpace(text.String()), timecodes
}

// runOn appends a line after a space, or with none between Chinese or Japanese characters.
func runOn(text *strings.Builder, line string) {
	last, _ := utf8.DecodeLastRuneInString(text.String())
	if first, _ := utf8.DecodeRuneInString(line); line != "" && (!needsNoSpace(last) || !needsNoSpace(first)) {
		text.WriteByte(' ')
	}
	text.WriteString(line)
}

func needsNoSpace(r rune) bool {
	punctuationOrKana, fullWidth := r >= 0x3000 && r <= 0x30ff, r >= 0xff00 && r <= 0xff9f
	return punctuationOrKana || fullWidth || unicode.Is(unicode.Han, r)
}
