package content

import (
	"cmp"
	"slices"
	"strings"

	"sharelinks/shared/internal/base"
)

const maxTranslations = 50

// Translations are the languages, other than its own, in which the message has a recording or a transcript.
func (c *Content) Translations() (languages []string) {
	played, _ := c.played()
	written := c.Language()
	add := func(language, original string) {
		foreign := original == "" || languagesDiffer(language, original) || scriptsDiffer(language, original)
		known := slices.ContainsFunc(languages, func(known string) bool { return strings.EqualFold(known, language) })
		if bareLanguage(language) != "" && foreign && !known && len(languages) < maxTranslations {
			languages = append(languages, language)
		}
	}
	recorded := map[base.MediaID]bool{}
	for _, audio := range c.labelledRecordings() {
		add(audio.Language, cmp.Or(played.Language, written))
		recorded[audio.ID] = slices.Contains(languages, audio.Language)
	}
	spoken := slices.Clone(languages)
	for _, text := range c.TextModels {
		heard := slices.ContainsFunc(spoken, func(language string) bool { return sameLanguage(language, text.Language) })
		if IsTranscript(text) && !text.isEmpty() && !recorded[text.AudioID] && !heard {
			add(text.Language, written)
		}
	}
	return languages
}

// HasOwnRecording reports whether a translation plays another recording than its original.
func HasOwnRecording(translated, original *Content) bool {
	own, _ := translated.MainAudio()
	originals, _ := original.MainAudio()
	return own.ID != originals.ID
}

// Translated returns a copy of the content in one of its Translations. A translation that has no recording keeps the original's.
func (c *Content) Translated(language string) *Content {
	translated := *c
	translated.Text, translated.TextModels = c.Note(), nil
	translated.AudioModels = slices.DeleteFunc(c.labelledRecordings(), func(audio AudioModel) bool {
		return !strings.EqualFold(audio.Language, language)
	})
	recorded := len(translated.AudioModels) > 0
	if recorded {
		translated.Duration = 0 // that is the original's
	} else {
		translated.AudioModels = c.Recordings()
	}
	played := map[base.MediaID]bool{}
	for _, audio := range translated.AudioModels {
		played[audio.ID] = true
	}
	for _, text := range c.TextModels {
		ofRecording := recorded && played[text.AudioID] && !languagesDiffer(text.Language, language)
		inLanguage := strings.EqualFold(text.Language, language) || recorded && sameLanguage(text.Language, language)
		if !ofRecording && !inLanguage {
			continue
		}
		if text.AudioID != "" && !played[text.AudioID] { // its times are those of another recording
			text.Value, text.AudioID, text.Timecodes = cmp.Or(text.Value, joinWords(text.Timecodes)), "", nil
		}
		translated.TextModels = append(translated.TextModels, text)
	}
	return &translated
}
