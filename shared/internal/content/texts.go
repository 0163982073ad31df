package content

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"sharelinks/shared/internal/base"
)

// Transcript returns the transcript that best fits MainAudio, or the zero value.
func (c *Content) Transcript() (transcript TextModel) {
	if i := c.pickText(IsTranscript); i >= 0 {
		if transcript = c.TextModels[i]; strings.TrimSpace(transcript.Value) == "" {
			transcript.Value = joinWords(transcript.Timecodes)
		}
	}
	return transcript
}

// Summary returns the summary that best fits MainAudio, or "".
func (c *Content) Summary() string {
	if i := c.pickText(func(t TextModel) bool { return base.Folded(t.Type) == SummaryText }); i >= 0 {
		return c.TextModels[i].Value
	}
	return ""
}

// Language is the transcript's or, failing that, the recording's.
func (c *Content) Language() string {
	played, _ := c.played()
	if i := c.pickText(IsTranscript); i >= 0 {
		return cmp.Or(c.TextModels[i].Language, played.Language)
	}
	return played.Language
}

// played returns MainAudio. If that has no language, it gets that of the first text that refers to it.
func (c *Content) played() (AudioModel, bool) {
	audio, found := c.MainAudio()
	if i := slices.IndexFunc(c.TextModels, func(t TextModel) bool { return t.AudioID == audio.ID }); i >= 0 {
		audio.Language = cmp.Or(audio.Language, c.TextModels[i].Language)
	}
	return audio, found
}

// Note is the message's own text, unless that only repeats a transcript.
func (c *Content) Note() string {
	if c.textRepeatsATranscript() {
		return ""
	}
	return strings.TrimSpace(c.Text)
}

func (c *Content) textRepeatsATranscript() bool {
	words := sync.OnceValue(func() []string { return strings.Fields(c.Text) })
	return slices.ContainsFunc(c.TextModels, func(t TextModel) bool {
		return IsTranscript(t) && (t.Value == c.Text || slices.Equal(strings.Fields(t.Value), words()))
	})
}

// pickText returns the index of the text of a kind that best fits the recording that is played, or -1.
// It passes over empty ones, and those of a recording in another language.
func (c *Content) pickText(ofKind func(TextModel) bool) int {
	played, found := c.played()
	languages := make(map[base.MediaID]string, len(c.AudioModels))
	for _, audio := range c.AudioModels {
		languages[audio.ID] = audio.Language
	}
	best, bestRank := -1, 0
	for i, text := range c.TextModels {
		if !ofKind(text) || text.isEmpty() {
			continue
		}
		rank := 0
		if found && languagesDiffer(text.Language, played.Language) {
			rank += 2
		}
		switch {
		case !found, text.AudioID == played.ID:
		case text.AudioID == "":
			rank += 2
		case languagesDiffer(cmp.Or(languages[text.AudioID], text.Language), played.Language):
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

// IsTranscript tells a transcript from a summary or another kind of text.
func IsTranscript(t TextModel) bool {
	kind := base.Folded(t.Type)
	return kind == "" || strings.HasPrefix(string(kind), string(TranscriptText))
}

func (t TextModel) isEmpty() bool {
	spoken := func(word Timecode) bool { return strings.TrimSpace(word.Text) != "" }
	return strings.TrimSpace(t.Value) == "" && !slices.ContainsFunc(t.Timecodes, spoken)
}
