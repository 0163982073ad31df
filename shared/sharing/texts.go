package sharing

import (
	"cmp"
	"slices"
	"strings"
)

// Transcript is that of the recording that is played, or the zero value.
func (c *Content) Transcript() (transcript TextModel) {
	if i := c.pickText(TextModel.isTranscript); i >= 0 {
		if transcript = c.TextModels[i]; strings.TrimSpace(transcript.Value) == "" {
			transcript.Value = joinWords(transcript.Timecodes)
		}
	}
	return transcript
}

// Summary is that of the recording that is played, or "".
func (c *Content) Summary() string {
	if i := c.pickText(func(t TextModel) bool { return folded(t.Type) == SummaryText }); i >= 0 {
		return c.TextModels[i].Value
	}
	return ""
}

// Language is the transcript's or, failing that, the recording's.
func (c *Content) Language() string {
	audio, _ := c.MainAudio()
	switch i := c.pickText(TextModel.isTranscript); {
	case i >= 0:
		return cmp.Or(c.TextModels[i].Language, audio.Language)
	case len(c.TextModels) > 0:
		return cmp.Or(audio.Language, c.TextModels[0].Language)
	}
	return audio.Language
}

// Note is the message's own text, unless that only repeats a transcript.
func (c *Content) Note() string {
	repeats := func(t TextModel) bool {
		return t.isTranscript() && (t.Value == c.Text || slices.Equal(strings.Fields(t.Value), strings.Fields(c.Text)))
	}
	if slices.ContainsFunc(c.TextModels, repeats) {
		return ""
	}
	return strings.TrimSpace(c.Text)
}

// pickText returns the index of the text of a kind that best fits the recording that is played, or -1.
// It passes over empty ones, and those of a recording in another language.
func (c *Content) pickText(ofKind func(TextModel) bool) int {
	played, _ := c.MainAudio()
	best, bestRank := -1, 0
	for i, text := range c.TextModels {
		if !ofKind(text) || text.isEmpty() {
			continue
		}
		rank := 0
		if languagesDiffer(text.Language, played.Language) {
			rank++
		}
		switch other := slices.IndexFunc(c.AudioModels, func(a AudioModel) bool { return a.ID == text.AudioID }); {
		case other < 0:
			rank += 2
		case text.AudioID == played.ID:
		case languagesDiffer(cmp.Or(c.AudioModels[other].Language, text.Language), played.Language):
			continue
		default:
			rank += 3
		}
		if best < 0 || rank < bestRank {
			best, bestRank = i, rank
		}
	}
	return best
}

// languagesDiffer overlooks regions, and a language that is not known.
func languagesDiffer(a, b string) bool {
	bare := func(tag string) string { return strings.TrimSpace(tag[:strings.IndexAny(tag+"-", "-_")]) }
	return a != "" && b != "" && !strings.EqualFold(bare(a), bare(b))
}

func (t TextModel) isTranscript() bool {
	return t.Type == "" || strings.HasPrefix(string(folded(t.Type)), string(TranscriptText))
}

func (t TextModel) isEmpty() bool {
	spoken := func(word Timecode) bool { return strings.TrimSpace(word.Text) != "" }
	return strings.TrimSpace(t.Value) == "" && !slices.ContainsFunc(t.Timecodes, spoken)
}
