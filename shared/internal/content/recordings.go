package content

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"sharelinks/shared/internal/base"
)

const maxFormatBytes = 8

// Format is the recording's extension in lower case and without its dot, or "" if it has none.
func (a AudioModel) Format() string {
	format := strings.ToLower(strings.TrimPrefix(cmp.Or(a.Extension, path.Ext(string(a.Key))), "."))
	if len(format) > maxFormatBytes || strings.Trim(format, "abcdefghijklmnopqrstuvwxyz0123456789") != "" {
		return ""
	}
	return format
}

// IsStream reports whether the host marked the recording as streaming.
func (a AudioModel) IsStream() bool { return a.Streaming != nil && *a.Streaming }

// IsOriginal reports whether the host marked the recording as the one that the author made.
func (a AudioModel) IsOriginal() bool { return a.Original != nil && *a.Original }

// compareRecordings puts a plain file before a stream, and the original before others.
func compareRecordings(a, b AudioModel) int {
	rank := func(audio AudioModel) (rank int) {
		if audio.IsStream() {
			rank += 2
		}
		if !audio.IsOriginal() {
			rank++
		}
		return rank
	}
	return rank(a) - rank(b)
}

// MainAudio picks the recording to play: a plain file before a stream, the original before others.
func (c *Content) MainAudio() (AudioModel, bool) {
	if len(c.AudioModels) == 0 {
		return AudioModel{}, false
	}
	return slices.MinFunc(c.AudioModels, compareRecordings), true
}

// Length is the duration of MainAudio, or else of the message. It is zero if the host gave neither.
func (c *Content) Length() Millis {
	if audio, _ := c.MainAudio(); audio.Duration != nil && *audio.Duration > 0 {
		return *audio.Duration
	}
	return c.Duration
}

// Recordings returns MainAudio and then its fallbacks, best first. It leaves out recordings in other languages.
func (c *Content) Recordings() []AudioModel {
	recordings := c.labelledRecordings()
	if len(recordings) == 0 {
		return nil
	}
	main, language := recordings[0], cmp.Or(recordings[0].Language, c.Language())
	return slices.DeleteFunc(recordings, func(audio AudioModel) bool {
		return audio.ID != main.ID && languagesDiffer(audio.Language, language)
	})
}

// labelledRecordings returns every recording, best first. One with no language gets that of the first text that refers to it.
func (c *Content) labelledRecordings() []AudioModel {
	named := map[base.MediaID]string{}
	for _, text := range slices.Backward(c.TextModels) {
		named[text.AudioID] = text.Language
	}
	recordings := slices.SortedStableFunc(slices.Values(c.AudioModels), compareRecordings)
	for i, audio := range recordings {
		recordings[i].Language = cmp.Or(audio.Language, named[audio.ID])
	}
	return recordings
}
